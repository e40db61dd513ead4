import { describe, expect, test } from "@jest/globals";
import { addCommand, removeCommand, renderCommand } from "../../src/broker/protocol/command.js";
import { namedValuesOf } from "../../src/broker/protocol/lenient-json.js";
import { versionIn } from "../../src/broker/probe.js";
import { matchById, matchByName, matchByVerb } from "../../src/broker/protocol/reply-matcher.js";
import { replyOfEnvelope, replyOfSentence } from "../../src/broker/protocol/reply.js";

const add = addCommand([{ kind: "action", name: "Mixer", source: "DEFINE ACTION Mixer\nDO\n    CALL ACTION Stir\n" }]);
const remove = removeCommand({ kind: "action", name: "Mixer" });

describe("commands", () => {
  test("the request id ends the body's last line", () => {
    expect(renderCommand(add, "lot-1")).toBe(
      "-addAction DEFINE ACTION Mixer\nDO\n    CALL ACTION Stir -requestId lot-1",
    );
  });

  test.each([
    [removeCommand({ kind: "panel", name: "Line 1" }), '-removePanel "Line 1"'],
    [addCommand([{ kind: "env", name: "SITE", source: "depot" }]), "-setEnv SITE=depot"],
    [addCommand([{ kind: "env", name: "API", source: "https://api.example" }]), '-setEnv API="https://api.example"'],
  ])("only what the broker would cut is quoted: %#", (command, text) => {
    expect(renderCommand(command)).toBe(text);
  });
});

describe("a sentence of broker 1.x", () => {
  test.each([
    ["CountErrors", "Action CountErrors added successfully!", "success"],
    ["MarkSuccess", "Action MarkSuccess could not be added.", "unanswered"],
    ["Mixer", "Adding Mixer was unsuccessful", "failure"],
    ["Mixer", "Action Mixer was not added successfully.", "unanswered"],
    ["Mixer", "Error: Action Mixer does not exist", "absent"],
    ["Mixer", "Parsing error: name not found (1,1)", "failure"],
  ])("is judged without the name %s: %s", (name, sentence, verdict) => {
    expect(replyOfSentence(sentence, [name]).verdict).toBe(verdict);
  });

  test.each(["Parsing error: Expected one of STRING (2,9)", "Parsing error: bad at line 2, column 9"])(
    "has a place: %s",
    (text) => {
      expect(replyOfSentence(text, []).problems).toMatchObject([{ line: 2, column: 9 }]);
    },
  );

  test.each([
    [add, "Action Mixer added successfully!", "certain"],
    [add, "Action MixerAlarm added successfully!", undefined],
    [add, "Action Mixer-2 added successfully!", undefined],
    [add, "Action Mixer removed successfully!", undefined],
    [remove, "Action Mixer added successfully!", undefined],
    [add, "Parsing error: Expected one of STRING (2,9)", "likely"],
    [remove, "Parsing error: Expected one of STRING (2,9)", undefined],
    [add, "Model Churn not found.", undefined],
    [add, "Callable action Stir not found", "likely"],
    [add, "Unknown command: -updateData", undefined],
    [add, "Unknown command: -addAction", "certain"],
  ])("is ours, may be, or is not: %#", (command, sentence, certainty) => {
    expect(matchByName(command, undefined)(sentence)?.certainty).toBe(certainty);
  });

  test("that repeats the reply to the last command does not settle this one", () => {
    const sentence = "Action Mixer not found.";
    expect(matchByName(add, sentence)(sentence)?.certainty).toBe("likely");
  });
});

describe("an envelope", () => {
  const json = (fields: object) => JSON.stringify({ success: true, command: "AddAction", message: "ok", ...fields });

  test("is ours only by its id, and a failure without one is only a hint", () => {
    const match = matchById("lot-1");
    expect(match(json({ requestId: "lot-1" }))?.certainty).toBe("certain");
    expect(match(json({ requestId: "other", entityName: "Mixer" }))).toBeUndefined();
    expect(match(json({ entityName: "Mixer" }))).toBeUndefined();
    expect(match(json({ success: false }))?.certainty).toBe("hint");
    expect(match("not JSON")).toBeUndefined();
  });

  test("is known by verb and name where the broker echoes no id", () => {
    expect(matchByVerb(add)(json({ entityName: "Mixer" }))?.certainty).toBe("certain");
    expect(matchByVerb(add)(json({ entityName: "Other" }))).toBeUndefined();
    expect(matchByVerb(remove)(json({ entityName: "Mixer" }))).toBeUndefined();
  });

  test("is not read as a sentence where the text dialect was chosen", () => {
    const match = matchByName(add, undefined);
    expect(match(json({ success: false, entityName: "Mixer" }))?.reply.verdict).toBe("failure");
    expect(match(json({ requestId: "other", entityName: "Mixer" }))).toBeUndefined();
  });

  test("is judged by `success` alone, and shown without its HTML", () => {
    expect(replyOfEnvelope({ success: true, message: "error: not found" }).verdict).toBe("success");
    const message = 'Tier limit exceeded: 24. <a href="https://vendor.example">Upgrade</a>';
    expect(replyOfEnvelope({ success: false, message })).toMatchObject({
      verdict: "failure",
      message: "Tier limit exceeded: 24. Upgrade",
    });
  });
});

test.each([
  ['{"runtime":"8.0.11","brokerVersion":"2.22.21-rc.327+2cc63d63"}', "2.22.21-rc.327+2cc63d63"],
  ['{"dotnetVersion":"8.0.1","Version":"v1.9.3"}', "1.9.3"],
  ["Coreflux 1.6.4", "1.6.4"],
  ["{}", undefined],
])("the version in %s is %s", (payload, version) => {
  expect(versionIn(payload)).toBe(version);
});

test.each([
  [["A", "B"]],
  [[{ name: "A" }, { Name: "B", value: "1" }]],
  [{ A: "1", B: "2" }],
  [{ count: 2, secrets: ["A", "B"] }],
  [{ count: 2, variables: { A: "1", B: { value: "2" } } }],
])("a list of settings is read in the shape %j", (data) => {
  expect([...(namedValuesOf(data)?.keys() ?? [])]).toEqual(["A", "B"]);
});
