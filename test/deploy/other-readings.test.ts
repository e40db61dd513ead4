// Brokers that keep to all that is known of the protocol, but differ from the sandbox in what is not.
import { describe, expect, test } from "@jest/globals";
import { SYS, TOPICS } from "../../src/broker/protocol/topics.js";
import * as make from "./support/definitions.js";
import { changesIn } from "./support/in-process.js";
import { rewriteMessages, rewriteReplies } from "./support/rewrite.js";
import { atChange, startRig, stateOf } from "./support/rig.js";

describe("a list of entities", () => {
  test.each([
    ["another key for the kind", /"type":/g, '"category":'],
    ["another word for one kind", /"type":"action"/g, '"type":"LotAction"'],
  ])("with %s is not taken for a broker without them", async (_, pattern, replacement) => {
    const rig = await startRig({ definitions: [make.action("Fill")], project: [make.action("Fill", 2)] });
    rewriteReplies(rig, pattern, replacement);
    expect(changesIn(await rig.deploy("--format", "json"))).toEqual(["update action/Fill applied"]);
    expect([(await rig.lot(["rollback", "--yes"])).code, rig.state()]).toEqual([0, stateOf([make.action("Fill")])]);
  });
});

describe("a secret is not overwritten", () => {
  const startWithToken = async (protocol: 1 | 2) => {
    process.env.PLANT_TOKEN = "from-ci";
    const config = (url: string) => ({ targets: { line: { url, secrets: { TOKEN: "PLANT_TOKEN" } } } });
    return startRig({ protocol, config, project: [make.action("Fill")], secrets: { TOKEN: "rotated" } });
  };

  test.each([
    [2, /"data":\{"secrets":\["TOKEN"\]\}/, '"data":{"Secrets":{"TOKEN":"***"}}'],
    [2, /"data":\{"secrets":\["TOKEN"\]\}/, '"data":{"names":"TOKEN"}'],
    [2, /"data":\{"secrets":\["TOKEN"\]\}/, '"data":{},"message":"1 secret: TOKEN"'],
    [2, /"TOKEN"/, '"TOKEN (encrypted)"'],
    [1, /^Secrets:\nTOKEN/, "Secret TOKEN is stored:"],
    [1, /^Secrets:\nTOKEN/, "No access to the secrets."],
  ] as const)("where dialect %i turns %s into %s", async (protocol, pattern, replacement) => {
    const rig = await startWithToken(protocol);
    rewriteReplies(rig, pattern, replacement);
    expect((await rig.deploy("--target", "line")).code).toBe(0);
    expect(rig.state()).toEqual({ ...stateOf([make.action("Fill")]), "secret/TOKEN": "rotated" });
  });

  test("where another client's failure comes before the list", async () => {
    const rig = await startWithToken(1);
    rewriteMessages(rig, (payload) =>
      payload.startsWith("Secrets:") ? ["Secret not found: OTHER", payload] : [payload],
    );
    expect((await rig.deploy("--target", "line")).code).toBe(0);
    expect(rig.state()["secret/TOKEN"]).toBe("rotated");
  });
});

test("a broker 1.x that publishes no source is not taken to have lost what it was sent", async () => {
  const rig = await startRig({ protocol: 1, project: [make.action("Fill")] });
  rewriteMessages(rig, (payload, topic) =>
    topic === TOPICS.output || topic.startsWith(`${SYS}Actions/End`) ? [payload] : [],
  );
  expect((await rig.deploy()).stdout).toContain("accepted, but not all read back");
  rig.write([make.action("Fill", 2)]);
  expect(changesIn(await rig.deploy("--format", "json"))).toEqual(["update action/Fill applied"]);
  expect([(await rig.lot(["rollback", "--yes"])).code, rig.state()]).toEqual([0, stateOf([make.action("Fill")])]);
});

test.each(["Rule Guard deleted successfully", "Success: Guard"])(
  "a repeat of `%s` does not pass for the add that follows, so the rule's copy stays until the rule is back",
  async (sentence) => {
    const rig = await startRig({ protocol: 1, deployed: [make.rule("Guard")], project: [make.rule("Guard", 2)] });
    rewriteMessages(rig, (payload) => {
      if (/\bGuard\b.* removed/.test(payload)) return [sentence];
      return payload.includes("no room") ? [sentence, "Error: no room for Guard"] : [payload];
    });
    rig.intercept = atChange(3, () => ({ kind: "refuse", message: "no room" }));
    expect((await rig.deploy()).code).toBe(1);
    expect(rig.sent().slice(2)).toEqual(["-addRule Guard", "-addRule Guard", "-removeRule GuardLotSwap"]);
    expect(rig.state()).toEqual(stateOf([make.rule("Guard")]));
  },
);
