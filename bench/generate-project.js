// A plant of any size for the benches. The same seed gives the same files; no two definitions are alike, and it lints clean.
import { expression, seeded } from "./generate-values.js";

const AREAS = ["Filling", "Welding", "Packing", "Mixing", "Drying", "Paint", "Press", "Boiler", "Kiln", "Dock"];
const MACHINES = ["Pump", "Oven", "Belt", "Valve", "Robot", "Tank", "Scale", "Motor", "Chiller", "Hoist", "Silo"];
const QUANTITIES = ["pressure", "temperature", "speed", "level", "torque", "humidity", "current", "weight", "flow"];
const VERBS = ["Monitor", "Check", "Process", "Track", "Evaluate", "Report"];
const UNITS = ["SECONDS", "MINUTES", "HOURS"];

const ACCESS_TO_SYS = ["PublishSys", "SubscribeSys"].map(
  (scope) => `DEFINE RULE Guard${scope} WITH PRIORITY 150 FOR ${scope} TO TOPIC "$SYS/#"
    IF USER IN GROUP "engineers" THEN
        ALLOW
    ELSE
        DENY`,
);

/** Files by path, with about `lineCount` lines of LoT and Python. Each machine has a file; every third is a notebook. */
export function generateProject(lineCount, seed = 1) {
  const random = seeded(seed);
  const files = { "lot.config.json": "{}\n", "access.lot": `${ACCESS_TO_SYS.join("\n\n")}\n` };
  let earlier;
  for (let lines = 0, number = 1; lines < lineCount; number++) {
    const machine = machineOf(random, number);
    const definitions = definitionsOf(random, machine, earlier ?? machine);
    const script = machine.hasScript ? [scriptOf(random, machine)] : [];
    if (number % 3 === 0) files[`${machine.path}.lotnb`] = notebookOf(machine, definitions, script);
    else {
      files[`${machine.path}.lot`] = `-- All that runs for ${machine.path}.\n\n${definitions.join("\n\n")}\n`;
      if (machine.hasScript) files[`${machine.path}_math.py`] = script[0];
    }
    lines += [...definitions, ...script].join("\n\n").split("\n").length;
    earlier = machine;
  }
  return files;
}

function machineOf(random, number) {
  const [area, kind] = [random.pick(AREAS), random.pick(MACHINES)];
  return {
    number,
    name: `${area}${kind}${number}`,
    path: `${area}/${kind}${number}`.toLowerCase(),
    quantities: random.some(QUANTITIES, 2, 4),
    hasScript: number % 4 === 2,
  };
}

/** An action of one machine calls the callable of the machine before it, so that files depend on each other. */
function definitionsOf(random, machine, earlier) {
  return [
    ...machine.quantities.map((quantity) => monitorOf(random, machine, quantity, earlier)),
    callableOf(random, machine),
    timerOf(random, machine),
    modelOf(random, machine),
    ...(machine.number % 2 === 1 ? [plcRouteOf(random, machine)] : []),
    ...(machine.number % 5 === 2 ? [historyRouteOf(machine)] : []),
    ...(machine.number % 4 === 1 ? [accessRuleOf(random, machine)] : []),
  ];
}

function monitorOf(random, { name, path, hasScript }, quantity, earlier) {
  const extra = random.pick(["drift", "margin", "load", "excess"]);
  const reading = random.pick(["PAYLOAD AS DOUBLE", `(GET JSON "${quantity}" IN PAYLOAD AS DOUBLE)`]);
  const lines = [
    `DEFINE ACTION ${random.pick(VERBS)}${name}${capitalized(quantity)}`,
    `ON ${random.pick(["TOPIC", "TOPIC", "CHANGE"])} "sensors/${path}/${quantity}" DO`,
    ...(random.chance(0.4) ? [`    // Calibrated in week ${random.whole(1, 52)}.`] : []),
    `    SET "${quantity}" WITH ${reading}`,
    `    SET "limit" WITH (GET TOPIC "config/${path}/max_${quantity}" AS DOUBLE)`,
    `    SET "${extra}" WITH ${expression(random, [quantity, "limit"], 3)}`,
    `    IF {${quantity}} ${random.pick([">", ">=", "<"])} {limit}${random.chance(0.4) ? ` AND {${extra}} != 0` : ""} THEN`,
    `        PUBLISH TOPIC "alerts/${path}/${quantity}" WITH "Off by " + {${extra}} -- for the shift lead`,
    "    ELSE",
    `        KEEP TOPIC "state/${path}/last_${quantity}" WITH {${extra}}`,
  ];
  if (hasScript && random.chance(0.5)) {
    lines.push(
      `    CALL PYTHON "${name}Math.smooth"`,
      `        WITH ({${quantity}}, {limit})`,
      "        RETURN AS {scaled}",
    );
  } else {
    lines.push(`    CALL ACTION Scale${earlier.name}`, `        WITH raw = {${quantity}}`, "        RETURN scaled");
  }
  return [...lines, `    PUBLISH TOPIC "processed/${path}/${quantity}" WITH {scaled}`].join("\n");
}

function callableOf(random, { name }) {
  return `DEFINE ACTION Scale${name}
INPUT raw AS DOUBLE
DO
    SET "scaled" WITH ${expression(random, ["raw"], 2)}
RETURN
    OUTPUT scaled`;
}

function timerOf(random, { name, path, quantities }) {
  return [
    `DEFINE ACTION Summarize${name}`,
    `ON EVERY ${random.whole(2, 59)} ${random.pick(UNITS)} DO`,
    `    PUBLISH MODEL ${name}Report TO "reports/${path}" WITH`,
    ...quantities.map((each) => `        ${each} = GET TOPIC "processed/${path}/${each}" AS DOUBLE`),
    '        taken_at = TIMESTAMP "ISO"',
  ].join("\n");
}

function modelOf(random, { name, quantities }) {
  return [
    `DEFINE MODEL ${name}Report COLLAPSED`,
    ...quantities.map((each) => `    ADD DOUBLE "${each}"`),
    '    ADD STRING "taken_at"',
    ...(random.chance(0.5) ? [`    ADD INT "revision" WITH ${random.whole(1, 99)}`] : []),
  ].join("\n");
}

function plcRouteOf(random, { name, path, quantities, number }) {
  const tags = quantities.map(
    (each) => `        ADD TAG ${capitalized(each)}
            WITH ADDRESS "ns=${random.whole(2, 5)};s=${name}.${each}"
            WITH DATA_TYPE "${random.pick(["DOUBLE", "FLOAT", "INT32"])}"
            WITH SOURCE_TOPIC "sensors/${path}/${each}"`,
  );
  return `DEFINE ROUTE ${name}Plc WITH TYPE OPCUA
    ADD OPCUA_CONFIG
        WITH ENDPOINT_URL "opc.tcp://127.0.0.1:${4840 + number}"
    ADD MAPPING Readings
        WITH EVERY ${random.whole(2, 30)} SECONDS
${tags.join("\n")}`;
}

function historyRouteOf({ name, path, quantities: [quantity] }) {
  return `DEFINE ROUTE ${name}History WITH TYPE POSTGRESQL
    ADD SQL_CONFIG
        WITH SERVER "127.0.0.1"
        WITH PORT 5432
        WITH DATABASE "plant"
        WITH USERNAME GET ENV "HISTORY_USER"
        WITH PASSWORD GET SECRET "HISTORY_PASSWORD"
    ADD EVENT StoreReport
        WITH SOURCE_TOPIC "reports/${path}"
        WITH QUERY "INSERT INTO ${name.toLowerCase()} (${quantity})
            VALUES (CAST('{payload.json.${quantity}}' AS DOUBLE PRECISION))"`;
}

function accessRuleOf(random, { name, path }) {
  return `DEFINE RULE Guard${name}Limits WITH PRIORITY ${random.whole(200, 900)} FOR Publish TO TOPIC "config/${path}/#"
    IF USER IN GROUP "${random.pick(["engineers", "maintenance", "quality"])}" THEN
        ALLOW
    ELSE
        DENY`;
}

function scriptOf(random, { name }) {
  return `# Script Name: ${name}Math
import json
import math


def smooth(value, limit):
    weight = math.exp(-abs(value) / (abs(limit) + ${random.whole(1, 99)}))
    return json.dumps(round(value * weight, ${random.whole(1, 4)}))
`;
}

function notebookOf({ name }, definitions, scripts) {
  const cells = [
    { kind: 1, language: "markdown", value: `# ${name}\n\nThe LoT actions and the report of this machine.` },
    ...definitions.map((value) => ({ kind: 2, language: "lot", value })),
    ...scripts.map((value) => ({ kind: 2, language: "python", value })),
  ];
  return JSON.stringify(cells, undefined, 2);
}

function capitalized(word) {
  return word[0].toUpperCase() + word.slice(1);
}
