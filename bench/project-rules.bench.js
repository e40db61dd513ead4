// The project-wide rules on the shapes that would make a comparison of all pairs, or a recursion, show.
import { figure, interleaved, LOT, node, temporaryFolder } from "./measure.js";

const [SMALL, LARGE] = [2500, 10_000];

const relay = (name, from, ...lines) => [`DEFINE ACTION ${name}\nON TOPIC "${from}" DO`, ...lines].join("\n    ");

/** Each gives the LoT of item `n` of `count`. */
const SHAPES = {
  "a ring of actions": (n, count) =>
    relay(`Pass${n}`, `ring/s${n}`, `PUBLISH TOPIC "ring/s${(n + 1) % count}" WITH PAYLOAD`),
  "one topic that all publish and listen to": (n) =>
    relay(`Echo${n}`, "plant/+", 'PUBLISH TOPIC "plant/all" WITH PAYLOAD'),
  "unknown levels above many siblings": (n) =>
    relay(
      `Copy${n}`,
      `plant/+/input_${n}`,
      `PUBLISH TOPIC "plant/machine_${n}/output" WITH GET TOPIC "plant/" + TOPIC POSITION 2 + "/limit_${n}"`,
      `KEEP TOPIC "plant/" + TOPIC POSITION 2 + "/last_${n}" WITH PAYLOAD`,
    ),
  "kept topics whose levels are all one letter apart": (n) => {
    const topic = `"state/sensor_${String.fromCodePoint(0x4e00 + n)}"`;
    return relay(`Keep${n}`, `in/all`, `KEEP TOPIC ${topic} WITH GET TOPIC ${topic}`);
  },
  "a chain of calls": (n) => `DEFINE ACTION Step${n}\nINPUT x AS INT\nDO\n    CALL ACTION Step${n + 1} WITH x = {x}`,
  "calls of misspelled names": (n) => relay(`Check${n}`, `in/s${n}`, `CALL ACTION Chek${n}`),
  "a line of models that inherit": (n) =>
    `DEFINE MODEL Reading${n} FROM Reading${n + 1} WITH TOPIC "out/m${n}"\n    ADD INT "f${n}" WITH TOPIC "in/m${n}" AS TRIGGER`,
  "models on one topic, and readers of keys that they lack": (n) =>
    `DEFINE MODEL Reading${n} COLLAPSED WITH TOPIC "out/all"\n    ADD INT "f${n}" WITH TOPIC "in/m${n}" AS TRIGGER\n\n${relay(`Read${n}`, "out/all", `KEEP TOPIC "seen/k${n}" WITH GET JSON "g${n}" IN PAYLOAD + GET TOPIC "out/all/f${n}"`)}`,
  "topics with a part that is looked up": (n) =>
    relay(
      `File${n}`,
      `plant/hall_${n}/line/raw`,
      `PUBLISH TOPIC "plant/" + (GET TOPIC "places/p${n}") + "/value_${n}" WITH PAYLOAD`,
    ),
  "access rules on one filter": (n) =>
    `DEFINE RULE Guard${n} WITH PRIORITY ${100 + n} FOR Publish TO TOPIC "out/#"\n    DENY\n\n${relay(`Send${n}`, `in/s${n}`, `PUBLISH MODEL Note TO "out/s${n}" WITH`, "    text = PAYLOAD")}`,
};

for (const [label, itemOf] of Object.entries(SHAPES)) {
  const lint = (count) => {
    const text = Array.from({ length: count }, (_, n) => itemOf(n, count)).join("\n\n");
    const cwd = temporaryFolder({ "lot.config.json": "{}", "plant.lot": text });
    return () => node(["--max-old-space-size=400", LOT, "lint", "--format", "json"], { cwd, exitCodes: [0, 1] });
  };
  const { small, large } = await interleaved({ small: lint(SMALL), large: lint(LARGE) }, 3);
  figure(`lint, 4 times the size: ${label}`, large / small, { atMost: 6 });
}
