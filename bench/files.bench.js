// `lot fmt` and `lot convert` take time in proportion to the file, even when every line of it moves.
import { figure, interleaved, LOT, node, temporaryFolder } from "./measure.js";

const action = (n) =>
  [
    `DEFINE ACTION CheckOven${n}`,
    `ON TOPIC "sensors/oven${n}/raw" DO`,
    `  -- Oven ${n}`,
    `  SET "celsius"  WITH (PAYLOAD AS DOUBLE)*${n}`,
    `  IF {celsius}>${n} THEN`,
    `    PUBLISH TOPIC "alerts/oven${n}" WITH {celsius}`,
    "  ELSE",
    `    KEEP TOPIC "state/oven${n}" WITH {celsius}`,
  ].join("\n");

function folderOf(lineCount) {
  const actions = Array.from({ length: lineCount / 8 }, (_, n) => action(n));
  const cells = actions.flatMap((value, n) => [
    { kind: 1, language: "markdown", value: `## Oven ${n}` },
    { kind: 2, language: "lot", value },
  ]);
  return temporaryFolder({ "text/plant.lot": actions.join("\n"), "plant.lotnb": JSON.stringify(cells) });
}

const [small, large] = [folderOf(10_000), folderOf(100_000)];

for (const command of ["fmt text --diff", "convert plant.lotnb --check", "convert plant.lotnb --to md --check"]) {
  const runIn = (cwd) => () => node(["--max-old-space-size=400", LOT, ...command.split(" ")], { cwd, exitCodes: [1] });
  const times = await interleaved({ small: runIn(small), large: runIn(large) }, 3);
  figure(`lot ${command}: 100,000 lines over 10,000`, times.large / times.small, { atMost: 12 });
}
