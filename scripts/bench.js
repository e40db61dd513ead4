// `npm run bench [-- NAME…]` runs each bench/<name>.bench.js, one after another, in a process of its own.
import { spawnSync } from "node:child_process";
import { basename } from "node:path";
import { filesUnder, root } from "./root.js";
import { setUp } from "./setup.js";

await setUp();
const benches = new Map(
  filesUnder("bench")
    .filter((file) => file.endsWith(".bench.js"))
    .map((file) => [basename(file, ".bench.js"), file]),
);
for (const name of process.argv.length > 2 ? process.argv.slice(2) : benches.keys()) {
  if (!benches.has(name)) throw new Error(`No bench is named ${name}. There are: ${[...benches.keys()].join(", ")}.`);
  console.log(`\n# ${name}`);
  const { status } = spawnSync(process.execPath, ["--expose-gc", benches.get(name)], { cwd: root, stdio: "inherit" });
  if (status !== 0) process.exitCode = 1;
}
