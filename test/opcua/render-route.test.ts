import { describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { lot } from "../../src/base/dedent.js";
import { formatLot } from "../../src/format/format.js";
import { lintProject } from "../../src/lint/lint-project.js";
import { identifierOf, topicLevelOf } from "../../src/opcua/mapping/route/names.js";
import { renderRoute } from "../../src/opcua/mapping/route/render-route.js";
import { nodeUsesOf } from "../../src/opcua/mapping/route/route-uses.js";
import { addTags, renumber } from "../../src/opcua/mapping/update/update-route.js";
import { settingOf, textOf } from "../../src/syntax/tree/settings.js";
import { parseLot } from "../../src/syntax/parse.js";
import { projectOfTexts } from "../support/project.js";

const SEEDED = { seed: 4840, numRuns: 150 };
const link = { url: "opc.tcp://plc.example:4840", policy: "Basic256Sha256", mode: "Sign", login: "username" } as const;
const namespaces = ["http://opcfoundation.org/UA/", "urn:a", "urn:b"];

const names = fc.oneof(
  fc.constantFrom(
    "Speed",
    "speed",
    "SPEED",
    "Set",
    "set",
    "DEFINE",
    "true",
    "TAG",
    "A B",
    "a_b",
    "1",
    "",
    "$x",
    "a/b",
    "+",
    "#",
    "İ",
    "ϒ",
    "ǅ",
    '"',
    "\\",
    "*/",
    "--",
    "\n",
    "\u202e",
  ),
  fc.string({ unit: "binary", maxLength: 4 }),
);
const tagLists = fc
  .uniqueArray(
    fc.record({ id: names, path: fc.array(names, { minLength: 1, maxLength: 3 }), unit: names, description: names }),
    {
      selector: ({ id }) => id,
      minLength: 1,
      maxLength: 12,
    },
  )
  .map((all) =>
    all.map(({ id, ...rest }) => ({
      nodeId: `ns=2;s=x${id}`,
      dataType: "FLOAT",
      isArray: false,
      canWrite: true,
      ...rest,
    })),
  );

const render = (tags, more = {}) =>
  renderRoute({ tags, skipped: [], namespaces }, { link, isWanted: () => true, ...more });
const tagAt = (path: string) => ({
  nodeId: `ns=2;s=${path}`,
  path: path.split("/"),
  dataType: "INT16",
  isArray: false,
  canWrite: true,
});
const findingsIn = (text: string) =>
  lintProject(projectOfTexts({ "plc.lot": text })).map(({ rule, message }) => `${rule}: ${message}`);

function parsed(text: string) {
  const { definitions, comments } = parseLot(text);
  return { text, comments, route: definitions[0] };
}

function update(text: string, tags, more = {}) {
  const current = parsed(text);
  const nodeIds = new Map(nodeUsesOf(current.route).map(({ tag, address }) => [tag, address]));
  return addTags(current, { tags, skipped: [], namespaces }, { nodeIds, ...more }).text;
}

function expectSound(text: string, tags) {
  expect(findingsIn(text)).toEqual([]);
  const uses = nodeUsesOf(parsed(text).route);
  const mappable = tags
    .map(({ nodeId }) => nodeId)
    .filter((nodeId) => !/[\p{Cc}\u2028-\u202e\u2066-\u2069]/u.test(nodeId));
  expect(uses.map(({ address }) => address).sort()).toEqual(mappable.sort());
  const topics = uses.flatMap(({ tag }) => [tag.topic, `${tag.topic}/set`]);
  expect(new Set(topics).size).toBe(topics.length);
  expect(new Set(uses.map(({ tag }) => tag.name.toLowerCase())).size).toBe(uses.length);
}

test.each([
  ["OPCServer_Motor2Speed", "opc_server_motor2_speed", "OPCServerMotor2Speed"],
  ["Füllstand (groß)", "fullstand_gross", "FullstandGross"],
  ["MAX_RPM", "max_rpm", "MaxRpm"],
  ["Grid[1,2]", "grid_1_2", "Grid1_2"],
  ["1st", "1st", "Tag1st"],
  ["True", "true", "TagTrue"],
  ["温度", "温度", "Tag"],
])("%s is the level %s and the name %s", (name, level, identifier) => {
  expect([topicLevelOf(name), identifierOf(name, "Tag")]).toEqual([level, identifier]);
});

test("any names give a formatted route with no finding, exact addresses and topics that all differ", () => {
  fc.assert(
    fc.property(tagLists, (tags) => {
      const { text } = render(tags);
      expectSound(text, tags);
      expect(formatLot(text)).toBe(text);
    }),
    SEEDED,
  );
});

test("a tag's name and topic do not depend on the order of the tags", () => {
  const assigned = (tags) =>
    render(tags)
      .mappings.flatMap((mapping) =>
        mapping.tags.map(({ address, name, topic }) => [address, mapping.name, name, topic].join(" ")),
      )
      .sort();
  fc.assert(
    fc.property(tagLists, (tags) => void expect(assigned(tags.toReversed())).toEqual(assigned(tags))),
    SEEDED,
  );
});

test("folders of one name are told apart by those above them", () => {
  expect(render(["A/Motor/X", "B/Motor/X", "B/Pump/X"].map(tagAt)).mappings.map(({ name }) => name)).toEqual([
    "AMotor",
    "BMotor",
    "Pump",
  ]);
});

test("tags of one name are told apart by their mappings", () => {
  const { mappings } = render(["Motor1/Speed", "Motor2/Speed", "Motor2/Load"].map(tagAt));
  expect(mappings.flatMap(({ tags }) => tags.map(({ name }) => name))).toEqual(["Motor1Speed", "Motor2Speed", "Load"]);
});

test("a route is named after the folder that holds its tags", () => {
  expect(["Line 1/X", "PressOpcua/X"].map((path) => render([tagAt(path)]).name)).toEqual(["Line1Opcua", "PressOpcua"]);
});

test("a password on a link without security keeps its warning", () => {
  const { text } = render([tagAt("A/X")], { link: { ...link, policy: "None", mode: "None" } });
  expect(findingsIn(text)).toEqual([expect.stringContaining("insecure-connection")]);
});

describe("an update", () => {
  const EDITED = lot`
    DEFINE ROUTE Hall WITH TYPE OPCUA
      // ns=2 is urn:b
      ADD MAPPING Ours
        WITH EVERY 5 SECONDS
        ADD TAG Load // renamed
          WITH ADDRESS "ns=2;s=Line/Motor/Speed"
          WITH SOURCE_TOPIC "hall/motor/load"
          // WITH DEADBAND 1
        // ADD TAG Noisy
        //   WITH ADDRESS "ns=2;s=Line/Motor/Noisy"
      // The operator asks for this.
      ADD EVENT Ask
        WITH QUERY '{"operation": "READ", "node_id": "ns=2;i=7"}'`;

  test("adds to any route without a clash, changes no line, and then has nothing to add", () => {
    fc.assert(
      fc.property(tagLists, fc.nat(), (tags, cut) => {
        const before = render(tags.slice(0, 1 + (cut % tags.length))).text;
        const after = update(before, tags, { isWanted: () => true });
        expectSound(after, tags);
        const left = before.split("\n");
        for (const line of after.split("\n")) if (line === left[0]) left.shift();
        expect(left).toEqual([]);
        expect(update(after, tags)).toBe(after);
      }),
      SEEDED,
    );
  });

  test("follows the user's indent, mapping, interval and topics, and leaves out a tag that is commented out", () => {
    const tags = ["Line/Motor/Speed", "Line/Motor/Noisy", "Line/Motor/Load", "Line/Pump/On"].map(tagAt);
    expect(update(EDITED, tags)).toMatchInlineSnapshot(`
     "DEFINE ROUTE Hall WITH TYPE OPCUA
       // ns=2 is urn:b
       ADD MAPPING Ours
         WITH EVERY 5 SECONDS
         ADD TAG Load // renamed
           WITH ADDRESS "ns=2;s=Line/Motor/Speed"
           WITH SOURCE_TOPIC "hall/motor/load"
           // WITH DEADBAND 1
         // ADD TAG Noisy
         //   WITH ADDRESS "ns=2;s=Line/Motor/Noisy"
         ADD TAG OursLoad
           WITH ADDRESS "ns=2;s=Line/Motor/Load"
           WITH DATA_TYPE "INT16"
           WITH SOURCE_TOPIC "hall/motor/load_3e86"
       // The operator asks for this.
       ADD EVENT Ask
         WITH QUERY '{"operation": "READ", "node_id": "ns=2;i=7"}'
       ADD MAPPING Pump
         WITH EVERY 5 SECONDS
         ADD TAG On
           WITH ADDRESS "ns=2;s=Line/Pump/On"
           WITH DATA_TYPE "INT16"
           WITH SOURCE_TOPIC "hall/pump/on""
    `);
  });

  test("renumbers a moved namespace in tags, events and comments, and refuses one that is gone", () => {
    const text = `${EDITED}\n  // ns=2;i=7 is Objects/Line/Ask\n\n// Left out (1 node):\n// - Line/When (ns=2;i=9): it is a matrix\n`;
    expect(renumber(parsed(text), ["", "urn:b", "urn:a"]).text).toBe(text.replaceAll("ns=2", "ns=1"));
    expect(() => renumber(parsed(EDITED), ["", "urn:a"])).toThrow("The server has no namespace urn:b");
  });
});

test.each([
  ["FLOAT", undefined, "6"],
  ["FLOAT", { low: 0, high: 250 }, "6"],
  ["FLOAT", { low: 1.5e-9, high: 1000 }, "12"],
  ["DOUBLE", { low: -2e-30, high: 0 }, "15"],
  ["INT16", { low: 0.001, high: 1 }, undefined],
])("a %s with the range %j is rounded to %s places", (dataType, range, places) => {
  const tags = [{ nodeId: "ns=2;s=Gauge", path: ["Gauge"], dataType, isArray: false, canWrite: false, range }];
  const { text } = renderRoute({ tags, skipped: [], namespaces }, { link });
  expect(/DECIMAL_PLACES (.*)/.exec(text)?.[1]).toBe(places);
});

test("a unit and a description keep their quotes, backslashes and spaces, on one line", () => {
  const { text } = render([{ ...tagAt("Pipe"), unit: '"', description: '2" pipe,  1\u00a0m\r\n  C:\\new\\' }]);
  const [{ tag }] = nodeUsesOf(parsed(text).route);
  expect(["UNIT", "DESCRIPTION"].map((key) => textOf(settingOf(tag.tag, key).value))).toEqual([
    '"',
    '2" pipe,  1\u00a0m C:\\new\\',
  ]);
  expect(findingsIn(text)).toEqual([]);
});
