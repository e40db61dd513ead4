import { expect, test } from "@jest/globals";
import { lot } from "../../src/base/dedent.js";
import { start } from "../support/runtime.js";

const rule = (name: string, priority: number, body: string, scope = 'Publish TO TOPIC "v/#"') =>
  `DEFINE RULE ${name} WITH PRIORITY ${priority} FOR ${scope}\n    ${body}\n`;
const allowIf = (condition: string) => `IF ${condition} THEN\n        ALLOW`;

function allows(text: string, who = {}, operation = "Publish", topic: string | null = "v/hmi/set") {
  const client = { user: "ana", clientId: "hmi", ...who };
  const plant = start(text, { given: { "mode/hmi": "on" } });
  return plant.runtime.decide({ client, operation, topic: topic ?? undefined }).isAllowed;
}

test.each([
  ['USER IS "ana"', true],
  ['USER IS "bo"', false],
  ["USER HAS AllowedLogManagement", true],
  ["USER HAS AllowedUserManagement", false],
  ['USER IN GROUP "leads" AND CLIENTID IS TOPIC POSITION 2', true],
  ['CLIENTID MATCHES REGEX "m"', true],
  ['CLIENTID MATCHES "h.*"', false],
  ['TOPIC EXISTS "mode/" + CLIENTID', true],
  ['TOPIC EXISTS "mode/none"', false],
  ['TOPIC EXISTS "mode/hmi" IS "off"', false],
  ['TOPIC EXISTS "mode/hmi" IS "on"', true],
  ['GET TOPIC "mode/hmi"', true],
])("IF %s THEN ALLOW gives %s", (condition, result) => {
  expect(allows(rule("R", 100, allowIf(condition)), { tags: ["AllowedLogManagement"], groups: ["leads"] })).toBe(
    result,
  );
});

test("only the lowest priority number is asked, and among equals a denial wins", () => {
  expect(allows(rule("A", 200, "DENY") + rule("B", 100, "ALLOW"))).toBe(true);
  expect(allows(rule("A", 100, "ALLOW") + rule("B", 100, "DENY"))).toBe(false);
});

test("an IF without ELSE gives the opposite verdict, and asks no weaker rule", () => {
  expect(allows(rule("A", 100, 'IF USER IS "bo" THEN\n        DENY') + rule("B", 200, "DENY"))).toBe(true);
});

test("ordinary topics are open where no rule matches, and root is subject to rules but for Connect", () => {
  const closed = rule("A", 100, "DENY") + rule("B", 100, "DENY", "Connect");
  expect([
    allows(closed, {}, "Publish", "other"),
    allows(closed, {}, "Subscribe"),
    allows(closed, { user: "root" }),
  ]).toEqual([true, true, false]);
  expect([allows(closed, {}, "Connect", null), allows(closed, { user: "root" }, "Connect", null)]).toEqual([
    false,
    true,
  ]);
});

test("the broker's locked rules decide $SYS, whatever a user's rule says", () => {
  const open =
    rule("A", 100, "ALLOW", 'SubscribeSys TO TOPIC "$SYS/#"') +
    rule("B", 100, "ALLOW", 'PublishSys TO TOPIC "$SYS/mine"');
  expect(allows(open, {}, "Subscribe", "$SYS/Coreflux/Version")).toBe(false);
  expect(allows(open, { user: "admin" }, "Subscribe", "$SYS/Coreflux/Version")).toBe(true);
  expect(allows(open, { tags: ["AllowedLogManagement"] }, "Publish", "$SYS/Coreflux/Command")).toBe(true);
  expect([allows(open, {}, "Publish", "$SYS/mine"), allows(open, { user: "root" }, "Publish", "$SYS/other")]).toEqual([
    true,
    false,
  ]);
  expect(allows(open, { user: "admin" }, "RuleManagementCreation", null)).toBe(false);
});

test("TOPIC EXISTS does not count a kept value", () => {
  const keeper = 'DEFINE ACTION K\nON START DO\n    KEEP TOPIC "kept" WITH 1\n';
  expect(allows(keeper + rule("R", 100, allowIf('TOPIC EXISTS "kept"')))).toBe(false);
});

test("a subscription that is wider than a rule's topic gets a notice", () => {
  const plant = start(rule("R", 100, "DENY", 'Subscribe TO TOPIC "hr/#"'));
  plant.runtime.decide({ client: { user: "", clientId: "" }, operation: "Subscribe", topic: "#" });
  expect([...plant.notices]).toEqual(["wide-subscription"]);
});

test("rules apply to PUBLISH MODEL under the empty user name, and not to PUBLISH TOPIC", () => {
  const action =
    'DEFINE MODEL M COLLAPSED\n    ADD INT "n"\nDEFINE ACTION A\nON START DO\n    PUBLISH TOPIC "v/a" WITH 1\n    PUBLISH MODEL M TO "v/m" WITH\n        n = 1\n';
  const guarded = start(action + rule("R", 100, allowIf('USER IS "ana"')));
  expect([guarded.atStart, [...guarded.notices]]).toEqual([["v/a 1"], ["denied-write"]]);
  expect(start(action + rule("R", 100, allowIf('USER IS ""'))).atStart).toEqual(["v/a 1", 'v/m {"n":1}']);
});

test("a payload rule drops a client's message that does not fit its model, and runs the lines after DENY", () => {
  const plant = start(lot`
    DEFINE MODEL Weight
        ADD DOUBLE "kg"
        ADD STRING "unit" WITH "kg"
    DEFINE RULE Check WITH PRIORITY 100 FOR PublishPayload TO TOPIC "scales/+"
        IF PAYLOAD IS Weight THEN
            ALLOW
        ELSE
            DENY
            PUBLISH TOPIC "rejected/" + TOPIC POSITION 2 WITH PAYLOAD
    DEFINE ACTION Hear
    ON TOPIC "scales/+" DO
        PUBLISH TOPIC "heard" WITH 1`);
  expect([plant.publish("scales/a", '{"kg":1,"x":2}'), plant.publish("scales/a", '{"kg":"1"}')]).toEqual([
    ["heard 1"],
    ['rejected/a {"kg":"1"}'],
  ]);
});
