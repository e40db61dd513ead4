// Writes that change a part of a value: members of a structure, or one element of an array.
import { afterEach, beforeAll, expect, test } from "@jest/globals";
import { applyWrite, planWrite } from "../../../src/opcua/client/write/write.js";
import { loadPackage } from "../../../src/opcua/library.js";
import { renderWriteOutcome, warningsAfterWrite, warningsBeforeWrite } from "../../../src/opcua/render/write.js";
import { addVariable } from "../support/plant.js";
import { failureOf, ua, type Plc } from "../support/plc.js";
import { slowTest } from "../../support/slow-test.js";

const { OpaqueStructure } = loadPackage("node-opcua-extension-object");

/** Its mask (no Note), Id 5, Label "ü" in Latin-1, State 4, Limits 1 to 2, Steps [7] and Doses []. */
const RECIPE = [
  "00000000",
  "0500000000000000",
  "01000000fc",
  "04000000",
  "000000000000f03f0000000000000040",
  "010000000700",
  "00000000",
];

export function writePartTests(plc: Plc) {
  const added = [];
  const add = (name: string, ...rest) => added.at(added.push(addVariable(plc.node("Scratch"), name, ...rest)) - 1);
  const valueOf = (node) => node.readValue().value.value;
  /** `meanwhile` runs while the question would be open. */
  const write = (name: string, text: string, index?: number, meanwhile = () => {}) =>
    plc.session(async (session) => {
      const plan = await planWrite(session, name.includes("/") ? name : `Scratch/${name}`, text, index);
      await meanwhile(session);
      const outcome = await applyWrite(session, plan);
      return [...warningsBeforeWrite(plan), renderWriteOutcome(plan, outcome), ...warningsAfterWrite(plan, outcome)];
    });
  const itemsSent = () =>
    plc
      .sent("Write")
      .map(({ nodesToWrite }) =>
        nodesToWrite.map(({ nodeId, indexRange }) => [nodeId.value, indexRange.toEncodeableString()]),
      );
  const ignoreRanges = ({ nodesToRead, nodesToWrite }) =>
    (nodesToRead ?? nodesToWrite)?.forEach((item) => (item.indexRange = new ua.NumericRange()));

  let recipeType, encoding;
  beforeAll(() => {
    const namespace = plc.node("Scratch").namespace;
    const typeNamed = (name: string) => namespace.findDataType(name).nodeId;
    const field = (name: string, dataType, more = {}) => ({
      name,
      dataType: ua.resolveNodeId(dataType),
      valueRank: -1,
      ...more,
    });
    const long = namespace.createDataType({ browseName: "LINT", isAbstract: false, subtypeOf: "Int64" });
    recipeType = namespace.createDataType({
      browseName: "Recipe",
      isAbstract: false,
      subtypeOf: "Structure",
      partialDefinition: [
        field("Id", long.nodeId),
        field("Label", "String"),
        field("State", typeNamed("LineState")),
        field("Limits", "Range"),
        field("Steps", "Int16", { valueRank: 1 }),
        field("Doses", "Range", { valueRank: 1 }),
        field("Note", "String", { isOptional: true }),
      ],
    });
    encoding = namespace.addObject({
      browseName: { name: "Default Binary", namespaceIndex: 0 },
      typeDefinition: "DataTypeEncodingType",
      encodingOf: recipeType,
    }).nodeId;
  });
  afterEach(() => added.splice(0).forEach((node) => node.namespace.deleteNode(node)));

  /** A variable of that type, whose bytes the test holds: node-opcua's server would decode and so alter them. */
  function addRecipe() {
    const held = { hex: RECIPE.join(""), encodings: [] };
    added.push(
      plc.node("Scratch").namespace.addVariable({
        componentOf: plc.node("Scratch"),
        browseName: "Recipe",
        nodeId: "s=Recipe",
        dataType: recipeType,
      }),
    );
    plc.onRequest = ({ nodesToWrite: [item] = [] }) => {
      if (!item) return;
      held.hex = item.value.value.value.buffer.toString("hex");
      held.encodings.push(item.value.value.value.nodeId.toString());
      item.value = new ua.DataValue();
    };
    plc.onResponse = ({ results }, { nodesToRead, nodesToWrite }) => {
      if (nodesToWrite) results[0] = ua.StatusCodes.Good;
      nodesToRead?.forEach(({ nodeId, attributeId }, index) => {
        if (nodeId.value !== "Recipe" || attributeId !== ua.AttributeIds.Value) return;
        const value = new OpaqueStructure(encoding, Buffer.from(held.hex, "hex"));
        results[index] = new ua.DataValue({ value: { dataType: "ExtensionObject", value } });
      });
    };
    return held;
  }

  test("writes only the member variables that are named, in one request", async () => {
    const { code, stdout, stderr } = await plc.lot("write", ["Plant/Types/Span", '{"High": 9, "Low": -1}', "--yes"]);
    const members = ["Low", "High"].map((name) => plc.node(`Types.Span.${name}`));
    expect(members.map(valueOf)).toEqual([-1, 9]);
    members.forEach((node, index) => node.setValueFromSource({ dataType: "Double", value: index + 1 }));
    expect({ code, stdout, stderr }).toEqual({
      code: 0,
      stdout: 'Written. It now reads {"High":9,"Low":-1}.\n',
      stderr:
        'Objects/Plant/Types/Span (ns=2;s=Types.Span, Range)\n  old  {"High":2,"Low":1}\n  new  {"High":9,"Low":-1}\n',
    });
    expect(itemsSent()).toEqual([
      [
        ["Types.Span.High", null],
        ["Types.Span.Low", null],
      ],
    ]);
  });

  test("says which members were written where the server refuses another", async () => {
    plc.onResponse = ({ results }, { nodesToWrite }) => nodesToWrite && (results[1] = ua.StatusCodes.BadOutOfRange);
    expect((await failureOf(write("Plant/Types/Span", '{"Low": 1, "High": 2}'))).message).toBe(
      "The server refused the write to Objects/Plant/Types/Span/High: BadOutOfRange. It did write Objects/Plant/Types/Span/Low.",
    );
  });

  test("does not write the whole structure to get at a read-only member", async () => {
    const span = add("Span", "Range", new ua.Range(), { wireType: "ExtensionObject" });
    addVariable(span, "Low", "Double", 1, { userAccessLevel: "CurrentRead" });
    expect((await failureOf(write("Span", '{"Low": 1, "High": 2}'))).message).toContain("Span/Low is not writable");
  });

  test("merges into the value as it is after the yes, where the members are no variables", async () => {
    const span = add("Span", "Range", new ua.Range({ low: 1, high: 2 }), { wireType: "ExtensionObject" });
    const change = () =>
      span.setValueFromSource({ dataType: "ExtensionObject", value: new ua.Range({ low: -7, high: 2 }) });
    expect(await write("Span", '{"High": 5}', undefined, change)).toEqual([
      expect.stringContaining("The whole structure is read again"),
      'Written. It now reads {"High":5}.',
    ]);
    expect(valueOf(span)).toMatchObject({ low: -7, high: 5 });
  });

  test("keeps the bytes of all other members, merges nested ones and replaces arrays", async () => {
    const held = addRecipe();
    const json =
      '{"Id":"-9007199254740993","State":0,"Limits":{"High":4},"Steps":[1,2],"Doses":[{"Low":1,"High":2}],"Note":"a"}';
    expect(
      (
        await write("Recipe", json.replace('"-9007199254740993"', "-9007199254740993").replace(":0,", ':"Stopped",'))
      ).slice(1),
    ).toEqual([`Written. It now reads ${json}.`]);
    const changed = [
      "ffffffffffffdfff",
      RECIPE[2],
      "00000000",
      "000000000000f03f0000000000001040",
      "0200000001000200",
      `01000000${RECIPE[4]}`,
    ].join("");
    expect(held).toEqual({ hex: `01000000${changed}0100000061`, encodings: [encoding.toString()] });
    await write("Recipe", '{"Note": null}');
    expect(held.hex).toBe(`00000000${changed}`);
  });

  test("sends nothing for a member that is unknown or does not fit", async () => {
    addRecipe();
    const refusals = {
      '{"Lable": "a"}': /no member `Lable`.*Did you mean `Label`/,
      '{"Limits": {"Mid": 1}}': /Recipe\/Limits has no member `Mid`/,
      '{"Steps": [1, 40000]}': /`40000` does not fit Objects\/Scratch\/Recipe\/Steps\[1\]/,
      '{"Steps": 1}': /Steps is an array/,
      '{"Label": null}': /text in double quotes/,
      '{"State": 3}': /0 \(Stopped\) or 4 \(Running\)/,
      '{"Doses": [{"Low": 1}]}': /Doses\[0\] has no value to keep, so it needs `High`/,
      '{"Id": 1, "Id": 2}': /given twice/,
      "{Id: 1}": /as JSON/,
    };
    await plc.session(async (session) => {
      for (const [text, pattern] of Object.entries(refusals)) {
        const { kind, message, hint } = await failureOf(planWrite(session, "Scratch/Recipe", text));
        expect([kind, `${message} ${hint}`]).toEqual(["usage", expect.stringMatching(pattern)]);
      }
      expect((await failureOf(planWrite(session, "Plant/Types/Span", '{"Low": 1, "Mid": 1}'))).kind).toBe("usage");
    });
    expect(plc.sent("Write")).toEqual([]);
  });

  test("writes one element by its range, and refuses an index past the end or on a scalar", async () => {
    const heads = add("Heads", "Int64", [
      [0, 1],
      [0, 2],
      [0, 3],
    ]);
    expect(await write("Heads", "-9", 2)).toEqual(["Written. It now reads -9."]);
    expect(valueOf(heads)).toEqual([
      [0, 1],
      [0, 2],
      [0xffffffff, 0xfffffff7],
    ]);
    expect(await failureOf(write("Heads", "1", 3))).toMatchObject({
      kind: "usage",
      message: expect.stringContaining("3 elements"),
    });
    expect(await failureOf(write("Plant/Line1/Count", "1", 0))).toMatchObject({
      kind: "usage",
      hint: "Leave out --index.",
    });
    add("Any", "Number", [0.5, 1.5], { wireType: "Double" });
    expect((await failureOf(write("Any", "Int16:1", 0))).message).toContain(
      "of type Double, and one alone cannot differ",
    );
    expect(itemsSent()).toEqual([[["Scratch.Heads", "2"]]]);
  });

  test.each([
    ["ignores", ignoreRanges],
    ["refuses", ({ nodesToRead }) => (nodesToRead?.[0].indexRange.isDefined() ? "BadIndexRangeInvalid" : undefined)],
  ])("writes the whole array, as it is after the yes, to a server that %s ranges", async (_, fault) => {
    const heads = add("Heads", "Int16", [1, 2, 3]);
    plc.onRequest = fault;
    const change = () => heads.setValueFromSource({ dataType: "Int16", arrayType: "Array", value: [7, 2, 3] });
    expect(await write("Heads", "9", 1, change)).toEqual([
      expect.stringContaining("the whole array is read again"),
      "Written. It now reads 9.",
    ]);
    expect([...valueOf(heads)]).toEqual([7, 9, 3]);
  });

  slowTest("merges into one element of an array of structures, or replaces them all", async () => {
    const spans = add(
      "Spans",
      "Range",
      [1, 3].map((low) => new ua.Range({ low, high: low + 1 })),
      { wireType: "ExtensionObject" },
    );
    await write("Spans", '{"High": 8}', 1);
    expect(valueOf(spans)).toMatchObject([
      { low: 1, high: 2 },
      { low: 3, high: 8 },
    ]);
    await write("Spans", "[]");
    await write("Spans", '[{"Low": 5, "High": 6}]');
    expect(valueOf(spans)).toMatchObject([{ low: 5, high: 6 }]);
  });

  test("warns of another value only where one was read back, and of a range only beyond it", async () => {
    const [text, gap] = [add("Text", "String", "a"), add("Gap", "Float", 0)];
    gap.namespace.addVariable({
      propertyOf: gap,
      browseName: "EURange",
      dataType: "Range",
      value: { dataType: "ExtensionObject", value: new ua.Range({ low: Math.fround(0.1), high: 0.3 }) },
    });
    expect(await write("Gap", "0.1")).toEqual(["Written. It now reads 0.1."]);
    expect(await write("Gap", "0.31")).toEqual([expect.stringContaining("outside"), "Written. It now reads 0.31."]);
    const readsBack = (result) => {
      plc.onResponse = ({ results }, { nodesToRead }) =>
        nodesToRead?.[0].nodeId.value === text.nodeId.value &&
        plc.sent("Write").length > 0 &&
        (results[0] = new ua.DataValue(result));
      plc.requests = [];
      return write("Text", "");
    };
    expect(await readsBack({ statusCode: ua.StatusCodes.BadNotReadable })).toEqual([
      "Written. It could not be read back: BadNotReadable.",
    ]);
    expect(await readsBack({ value: { dataType: "String", value: null } })).toHaveLength(1);
    expect((await readsBack({ value: { dataType: "String", value: "b" } }))[1]).toContain(
      "not the value that was written",
    );
  });

  test("says that nothing was changed where the server ended the session before the yes", async () => {
    add("Gap", "Float", 0);
    const { message, hint } = await failureOf(write("Gap", "1", undefined, () => plc.dropSessions()));
    expect(message).toContain("(BadSessionIdInvalid). Nothing was changed.");
    expect(hint).not.toContain("may or may not");
  });

  test("says that nothing was sent where the link dropped before the yes", async () => {
    add("Gap", "Float", 0);
    const drop = (session) => (plc.cut(), session.send(new ua.ReadRequest({})).catch(() => {}));
    const { message, hint } = await failureOf(write("Gap", "1", undefined, drop));
    expect(message).toContain("Nothing was sent.");
    expect(hint).not.toContain("may or may not");
  });
}
