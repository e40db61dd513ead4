// A Thing's children are shown and checked, and never sent or written on their own.
import { readdirSync } from "node:fs";
import { expect, test } from "@jest/globals";
import * as make from "./support/definitions.js";
import { startRig } from "./support/rig.js";

const clause = (name, n = 1) =>
  `\n    WITH ACTION ${name}\n    ON TOPIC "in/${name}" DO\n        PUBLISH TOPIC "out/${name}" WITH ${n}`;
const thing = (header, ...clauses) => ({
  kind: "thing",
  name: header.replace("TEMPLATE ", "").split(" ")[0],
  source: `DEFINE THING ${header}${clauses.join("")}`,
});
const root = (name) => make.thing(name, 1, "Silo");
const silo = (...clauses) => thing("TEMPLATE Silo", "\n    WITH PARAM full_at 1", ...clauses);
const planOf = async (rig, ...words) =>
  JSON.parse((await rig.lot(["plan", "--no-lint", "--format", "json", ...words])).stdout).brokers[0];

test("a root lists the children that its template's change creates, updates and removes", async () => {
  const rig = await startRig({
    deployed: [silo(clause("Same"), clause("Edit"), clause("Gone")), root("Yard")],
    definitions: [root("Dock")],
    project: [silo(clause("Same"), clause("Edit", 2), clause("New")), root("Yard")],
  });
  const { changes, warnings } = await planOf(rig);
  expect(changes.map(({ name, children }) => [name, children])).toEqual([
    ["Silo", undefined],
    [
      "Yard",
      [
        { op: "update", kind: "action", name: "Yard_Edit" },
        { op: "create", kind: "action", name: "Yard_New" },
        { op: "remove", kind: "action", name: "Yard_Gone" },
      ],
    ],
  ]);
  expect(warnings).toEqual([expect.stringContaining("Silo is also used by Dock")]);
  expect(await rig.deploy("--no-lint")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("child: remove action Yard_Gone"),
  });
  expect(rig.sent()).toEqual(["-addThing Silo,Yard"]);
});

test("a plain definition that moves into a Thing is adopted, and neither pruned nor pulled", async () => {
  const rig = await startRig({ deployed: [make.action("Yard_Fill")], project: [thing("Yard", clause("Fill"))] });
  expect((await planOf(rig, "--prune-all")).changes).toEqual([
    {
      op: "create",
      kind: "thing",
      name: "Yard",
      status: "planned",
      children: [{ op: "adopt", kind: "action", name: "Yard_Fill" }],
    },
  ]);
  expect((await rig.lot(["pull", "--force"])).stdout).toMatch(/left out +action +Yard_Fill/);
  await rig.deploy("--prune", "--no-lint");
  expect((await rig.lot(["pull", "--force"])).stdout).toContain("0 definitions written, 1 unchanged, 0 left out");
  expect([rig.sent(), readdirSync(rig.folder).includes("actions")]).toEqual([["-addThing Yard"], false]);
  const { definitions } = JSON.parse((await rig.lot(["status", "--format", "json"])).stdout).brokers[0];
  expect(definitions[0]).toMatchObject({ name: "Yard_Fill", owner: { kind: "thing", name: "Yard" } });
});

test("children count against the licence", async () => {
  const clauses = Array.from({ length: 25 }, (_, index) => clause(`Step${index}`));
  const rig = await startRig({ licence: "Community", project: [thing("Yard", ...clauses)] });
  expect((await planOf(rig)).refusals).toContainEqual(expect.stringContaining("25 action slots"));
});

test("a child is checked for a lockout, a writable tag and an env value that the broker lacks", async () => {
  const rule =
    '\n    WITH RULE Gate WITH PRIORITY 200 FOR Connect\n        IF USER IS "panel" THEN\n            ALLOW\n        ELSE\n            DENY';
  const route = `
    WITH PARAM key "PLC_KEY"
    WITH ROUTE Plc WITH TYPE MODBUS_TCP
        ADD MODBUS_CONFIG
            WITH HOST GET ENV "{{key}}"
        ADD MAPPING Fast
            ADD TAG Speed
                WITH WRITABLE true
                WITH DESTINATION_TOPIC "set"`;
  const rig = await startRig({ project: [thing("Yard", route, rule)] });
  const { stdout } = await rig.lot(["plan", "--no-lint", "--username", "ci"]);
  expect(stdout).toMatch(/rule Yard_Gate .* would lock you out/);
  expect(stdout).toContain("makes tag Speed writable");
  expect(stdout).toMatch(/lacks the env value PLC_KEY, which route Yard_Plc/);
});
