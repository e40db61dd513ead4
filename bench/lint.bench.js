// Start-up and lint times as multiples of Node's own start-up, and how each command on files grows with its input.
import { generateProject } from "./generate-project.js";
import { generateShapeless } from "./generate-shapeless.js";
import { figure, interleaved, LOT, node, temporaryFolder } from "./measure.js";

const HEAP = "--max-old-space-size=400";

const [small, medium, large] = [500, 10_000, 100_000].map((lines) => temporaryFolder(generateProject(lines)));
const bare = () => node(["-e", "0"]);
const lot = (cwd, args, exitCodes) => () => node([HEAP, LOT, ...args], { cwd, exitCodes });

const quick = await interleaved(
  { bare, version: () => node([LOT, "--version"]), small: () => node([LOT, "lint"], { cwd: small }) },
  15,
);
figure("lot --version, over node -e 0", quick.version / quick.bare, { atMost: 1.9 });
figure("lot lint of 500 lines, over node -e 0", quick.small / quick.bare, { atMost: 8 });

// LOT_BENCH_PROJECT names a folder of real files to measure beside the generated ones.
const own = process.env.LOT_BENCH_PROJECT;
if (own) {
  const times = await interleaved({ bare, own: () => node([LOT, "lint"], { cwd: own, exitCodes: [0, 1] }) }, 15);
  figure("lot lint of LOT_BENCH_PROJECT, over node -e 0", times.own / times.bare);
}

const shapeless = temporaryFolder(generateShapeless(10_000));
const worst = await interleaved({ bare, shapeless: lot(shapeless, ["lint"]) }, 3);
figure("lot lint of 10,000 lines, no two of one shape, over node -e 0", worst.shapeless / worst.bare);

// With --check nothing is written, so each round has the same input; a stale or missing twin ends with 1.
const COMMANDS = [
  [["lint", "--max-warnings", "0"], [0]],
  [
    ["fmt", "--check"],
    [0, 1],
  ],
  [
    ["convert", "--check", "."],
    [0, 1],
  ],
  [["compile"], [0]],
  [["graph"], [0]],
];
for (const [args, exitCodes] of COMMANDS) {
  const times = await interleaved(
    { bare, medium: lot(medium, args, exitCodes), large: lot(large, args, exitCodes) },
    args[0] === "lint" ? 15 : 3,
  );
  if (args[0] === "lint") {
    figure("lot lint of 100,000 lines in a 400 MB heap, over node -e 0", times.large / times.bare, { atMost: 90 });
  }
  figure(`lot ${args[0]}: 100,000 lines over 10,000`, times.large / times.medium, { atMost: 11 });
}
