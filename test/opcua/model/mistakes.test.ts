import { describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { parse, stringify } from "yaml";
import { renderDocs } from "../../../src/opcua/model/output/render-docs.js";
import { renderNodeset } from "../../../src/opcua/model/output/render-nodeset.js";
import { compileText, modelFixture } from "../../support/opcua-model.js";
import { RUNS_ALL, sampleOf } from "../../support/sample.js";

/** `«` marks where each finding starts. There are no others, so a mistake raises no echo. */
async function expectFindings(marked: string, ...expected: RegExp[]) {
  const places = marked
    .split("\n")
    .flatMap((line, index) => [...line.matchAll(/«/g)].map((mark, nth) => `${index + 1}:${mark.index - nth + 1}`));
  const { model, diagnostics } = await compileText(marked.replaceAll("«", ""));
  expect(diagnostics.map(({ severity, message, help = "" }) => `${severity}: ${message} ${help}`)).toEqual(
    expected.map((each) => expect.stringMatching(each)),
  );
  expect(diagnostics.map(({ line, column }) => `${line}:${column}`)).toEqual(places);
  expect(model === undefined).toBe(diagnostics.some(({ severity }) => severity === "error"));
}

const AT_TOP = "organizedBy: /ua:Objects";
const type = (keys) => `namespaces: [di]\nobjectTypes: [{ browseName: PumpType, ${keys} }]`;
const member = (keys) => type(`components: [{ browseName: Flow, ${keys} }]`);
const machine = (keys) => `stateMachines: [{ browseName: M, ${keys} }]`;
const device = (keys) =>
  `namespaces: [di]\nobjectTypes: [{ browseName: PumpType, subtypeOf: di:DeviceType }]\ninstances: [{ browseName: Pump, typeDefinition: PumpType, ${AT_TOP}, ${keys} }]`;

const CASES: Record<string, [string, ...RegExp[]]> = {
  "a misspelt key": [member("«dataTyp: ua:Double"), /^error.*dataTyp.*Did you mean `dataType`/],
  "a key that is not supported": [
    type("«addIns: []") + "\n«eventTypes:",
    /`addIns` is not supported/,
    /`eventTypes` is not supported/,
  ],
  "a union": ["dataTypes: [{ browseName: A, «isUnion: true, fields: [] }]", /`isUnion` is not supported/],
  "a target declared in place": [
    type("references: [{ referenceType: ua:Organizes, target: «{ browseName: A } }]"),
    /in place is not supported/,
  ],
  "a standard type without its alias": [member("dataType: «Double"), /No data type.*Did you mean `ua:Double`/],
  "a type of the wrong class": [member("typeDefinition: «ua:Double"), /no object type or variable type/],
  "an alias that is not listed": [type("subtypeOf: «robotics:AxisType"), /Add `robotics` under `namespaces`/],
  "a misspelt alias": [
    "namespaces: [«robotic]\nobjectTypes: [{ browseName: A, subtypeOf: robotics:AxisType }]",
    /Did you mean `robotics`/,
  ],
  "a name with a dash, or a digit first": [
    "objectTypes: [{ browseName: «flow-meter }, { browseName: «2nd }]",
    /Write `FlowMeter`/,
    /no digit first/,
  ],
  "a transition to a state that is not there": [
    machine("states: [Idle], transitions: [{ from: Idle, to: «Idel }]"),
    /no state `Idel`.*Did you mean `Idle`/,
  ],
  "a transition with one end": [machine("states: [Idle], transitions: [«{ from: Idle }]"), /`to`/],
  "one transition twice": [
    machine("states: [A], transitions: [{ from: A, to: A }, «{ from: A, to: A }]"),
    /already has a member `AToA`/,
  ],
  "a state's name or number used twice": [
    machine("states: [{ name: A, value: 3 }, «A, { name: B, value: «3 }]"),
    /already has a member `A`/,
    /`A` has the number 3/,
  ],
  "two initial states": [
    machine("states: [{ name: A, isInitialState: true }, { name: B, isInitialState: «true }]"),
    /`A` is the initial state/,
  ],
  "a state machine with no state": ["stateMachines: [«{ browseName: M }]", /needs `states`/],
  "a state machine of another type, with an effect that is no event": [
    machine("states: [A], subtypeOf: «ua:FolderType, transitionHaveEffect: «ua:FileType"),
    /must be `ua:FiniteStateMachineType`/,
    /not an event type/,
  ],
  "a variable type for an enumeration": [
    "dataTypes: [{ browseName: A, enum: [X], «hasVariableType: true }]",
    /Only a structure/,
  ],
  "a variable type whose name is taken": [
    "objectTypes: [{ browseName: AType }]\ndataTypes: [{ browseName: «ADataType, fields: [], hasVariableType: true }]",
    /Two types are named `AType`/,
  ],
  "a field's variable of another type than the field": [
    "dataTypes: [{ browseName: A, fields: [{ name: B, dataType: ua:Byte }], variableType: { components: [{ browseName: B, dataType: «ua:String }] } }]",
    /not a subtype/,
  ],
  "two types of one name": ["objectTypes: [{ browseName: A }, { browseName: «A }]", /Two types/],
  "two members of one name": [
    type("components: [{ browseName: A }], methods: [{ browseName: «A }]"),
    /already has a member `A`/,
  ],
  "a variable without a data type": [type("properties: [«{ browseName: Size }]"), /needs `dataType`/],
  "a class that disagrees": [member("dataType: ua:Double, nodeClass: «Object"), /class Variable, not Object/],
  "a variable's key on an object": [
    member("«historizing: true"),
    /Only a variable has `historizing`.*`dataType` makes it a variable/,
  ],
  "an override without its alias": [
    type("subtypeOf: di:DeviceType, components: [{ browseName: «ParameterSet }]"),
    /^warning.*Write `di:ParameterSet`/,
  ],
  "a misspelt override": [
    type("subtypeOf: di:DeviceType, components: [{ browseName: «di:ParamSet }, { browseName: «di:ParameterSt }]"),
    /^warning.*overrides nothing/,
    /Did you mean `di:ParameterSet`/,
  ],
  "an override in the wrong list": [
    type("subtypeOf: di:DeviceType, components: [{ browseName: «di:Model }]"),
    /Move it to `properties`/,
  ],
  "an override of another data type": [
    type("subtypeOf: di:DeviceType, properties: [{ browseName: di:Model, dataType: «ua:Int32 }]"),
    /not a subtype of the inherited/,
  ],
  "a mandatory member made optional": [
    type("subtypeOf: di:DeviceType, properties: [{ browseName: di:Model, modellingRule: «Optional }]"),
    /cannot become Optional/,
  ],
  "a placeholder without its rule": [type("components: [{ browseName: «<Port> }]"), /always go together/],
  "a placeholder rule without brackets": [member("modellingRule: «OptionalPlaceholder"), /Write `<Flow>`/],
  "an empty mandatory placeholder": [
    `${type("components: [{ browseName: <Port>, modellingRule: MandatoryPlaceholder }]")}\ninstances: [{ browseName: «Pump, typeDefinition: PumpType, ${AT_TOP} }]`,
    /^warning.*`<Port>` of `Pump`/,
  ],
  "a rule in an instance": [
    device("components: [{ browseName: A, dataType: ua:Byte, «modellingRule: Optional }]"),
    /Only the members of a type/,
  ],
  "a new object without a type": [device("components: [«{ browseName: Seal }]"), /needs `typeDefinition`/],
  "an instance of an abstract type": [
    `namespaces: [di]\ninstances: [{ browseName: A, typeDefinition: «di:DeviceType, ${AT_TOP} }]`,
    /^warning.*abstract/,
  ],
  "an instance with no parent": [
    "objects: [«{ browseName: A }]\ninitializers: [{ variable: A/B, value: 1 }]",
    /needs a parent/,
  ],
  "an instance with two parents": [device("«componentOf: /ua:Objects"), /one parent/],
  "a parent that is not there": [
    "namespaces: [di]\nobjects: [{ browseName: A, organizedBy: «/ua:Objects/di:DevicSet }, { browseName: B, organizedBy: A }]",
    /Did you mean `di:DeviceSet`/,
  ],
  "a path that lacks its first slash": [
    "objects: [{ browseName: A, organizedBy: «Objects }]",
    /Start the path with `\/ua:Objects`/,
  ],
  "parents in a circle": [
    "objects: [{ browseName: A, organizedBy: «B }, { browseName: B, organizedBy: «A }]",
    /circle/,
    /circle/,
  ],
  "an optional that matches nothing": [device("optionals: [«AsetId]"), /no member `AsetId`.*Did you mean `AssetId`/],
  "a value for a member that the type lacks": [
    device("initializers: [{ variable: «di:Modell, value: x }]"),
    /Did you mean `di:Model`/,
  ],
  "a value for an object": [device("propertyValues: { $value: «3 }"), /not a variable/],
  "a name that two nodes have": [
    `objects: [{ browseName: A, ${AT_TOP}, components: [{ browseName: X, dataType: ua:Byte }] }, { browseName: B, ${AT_TOP}, components: [{ browseName: X, dataType: ua:Byte }] }]\ninitializers: [{ variable: «X, value: 1 }]`,
    /`A\/X` and `B\/X`/,
  ],
  "an integer out of range": [member("dataType: ua:Byte, value: «256"), /from 0 to 255/],
  "a fraction for an integer": [member("dataType: ua:Int32, value: «1.7"), /whole number/],
  "a 64-bit integer one too large": [
    member("dataType: ua:Int64, value: «9223372036854775808"),
    /to 9223372036854775807/,
  ],
  "a number too large for a Float": [member("dataType: ua:Float, value: «1e39"), /too large/],
  "`yes` for a boolean": [member("dataType: ua:Boolean, value: «yes"), /`true` or `false`/],
  "a day that does not exist": [member("dataType: ua:DateTime, value: «2026-02-30"), /ISO 8601/],
  "a list for a scalar": [member("dataType: ua:Byte, value: «[1]"), /not a list/],
  "a bad item of an array": [member("dataType: ua:Byte, valueRank: 1, value: [1, «-1]"), /from 0 to 255/],
  "a state that the enumeration lacks": [
    member("dataType: di:DeviceHealthEnumeration, value: «NORMALL"),
    /Did you mean `NORMAL`/,
  ],
  "a character that XML cannot hold": [type('description: «"a\\x1b[2J"'), /U\+001B/],
  "an unknown unit": [
    member("typeDefinition: ua:AnalogUnitType, dataType: ua:Double, engineeringUnits: «kilogam"),
    /Did you mean `kilogram`/,
  ],
  "an analog item without its range": [
    type("components: [«{ browseName: Flow, typeDefinition: ua:AnalogItemType }]"),
    /^warning.*should have `euRange`/,
  ],
  "a range upside down": [member("typeDefinition: ua:AnalogItemType, euRange: «[9, 1]"), /above its high end/],
  "a unit on a plain variable": [
    member("dataType: ua:Double, «engineeringUnits: kg"),
    /no property `EngineeringUnits`/,
  ],
  "a misspelt access flag": [
    member("dataType: ua:Byte, accessLevel: «CurrentRead | CurentWrite"),
    /Did you mean `CurrentWrite`/,
  ],
  "a user's access beyond the variable's": [member("dataType: ua:Byte, userAccessLevel: «CurrentWrite"), /only narrow/],
  "an enumeration's value used twice": [
    "dataTypes: [{ browseName: A, enum: [X, «{ name: Y, value: 0 }] }]",
    /value 0 is used twice/,
  ],
  "a symmetric reference type with an inverse": [
    "referenceTypes: [{ browseName: A, symmetric: true, «inverseName: B }]",
    /no inverse name/,
  ],
  "a `Has` reference type without an inverse": ["referenceTypes: [{ browseName: «HasSeal }]", /^warning.*`IsSealOf`/],
  "a numeric NodeId": [member("nodeId: «i=5"), /write it in the symbols file/],
  "one NodeId twice": [
    type("nodeId: s=P, components: [{ browseName: A }, { browseName: «B, nodeId: s=P-A }]"),
    /both have the NodeId `s=P-A`/,
  ],
  "a PLC's data type": [member("dataType: «LREAL"), /Did you mean `ua:Double`/],
  "`int`, whose width depends on who writes it": [
    member("dataType: «int"),
    /`ua:Int16` for a PLC's INT, or `ua:Int32`/,
  ],
  "brackets for an array": [member('dataType: «"ua:Double[8]"'), /write `ua:Double` and add `arrayDimensions: \[8\]`/],
  "an object type as a data type": [member("dataType: «di:DeviceType"), /write `typeDefinition: di:DeviceType`/],
  "keys under other names": [
    "objectTypes: [{ «name: A }, { browseName: B, «variables: [], components: [{ browseName: C, «type: A, «unit: kg }] }]",
    /Did you mean `browseName`/,
    /Did you mean `components`/,
    /`typeDefinition` for an object's type, or `dataType`/,
    /Did you mean `engineeringUnits`/,
  ],
  "a field under a node's keys": [
    "dataTypes: [{ browseName: A, fields: [{ «browseName: B, «type: ua:Byte }] }]",
    /Did you mean `name`/,
    /Did you mean `dataType`/,
  ],
  "a range as min and max": [
    member("typeDefinition: ua:AnalogItemType, euRange: { «min: 0, «max: 1 }"),
    /Did you mean `low`/,
    /Did you mean `high`/,
  ],
  "an access level as a number": [
    member("dataType: ua:Byte, accessLevel: «3"),
    /`CurrentRead \| CurrentWrite` for a writable/,
  ],
  "a comma in text between braces": [member("description: Speed, «in rpm"), /a comma ends a value/],
  "one name for a list": [device("optionals: «AssetId"), /`optionals` must be a list\. Start each item/],
  "a path that names the Root folder": [
    "objects: [{ browseName: A, organizedBy: «/ua:Root/ua:Objects }, { browseName: B, organizedBy: «ua:ObjectsFolder }]",
    /start with `\/ua:Objects`/,
    /Start the path with `\/ua:Objects`/,
  ],
  "two values for one variable": [
    `${device("propertyValues: { Model: P1, SerialNumber: S1 }")}\ninitializers: [{ variable: Pump/Model, value: P1 }, { variable: Pump/SerialNumber, value: «S2 }]`,
    /^warning.*`Pump\/di:SerialNumber` is given two values/,
  ],
  "a unit that is not listed, without guessing at another quantity": [
    member("typeDefinition: ua:AnalogUnitType, dataType: ua:Double, engineeringUnits: «Nm3/h"),
    /a unit of your own: `{ symbol: "Nm3\/h" }`/,
  ],
  "a unit in the wrong case": [
    member("typeDefinition: ua:AnalogUnitType, dataType: ua:Double, engineeringUnits: «mpa"),
    /Did you mean `MPa` or `mPa`/,
  ],
  "nothing for a companion model's building block in a type": [
    "namespaces: [di, machinery]\nobjectTypes: [{ browseName: A, components: [{ browseName: di:Identification, typeDefinition: machinery:MachineIdentificationType }] }]",
  ],
  "optional fields beside fields that allow subtypes": [
    "dataTypes: [{ browseName: «A, fields: [{ name: B, dataType: ua:Byte, isOptional: true }, { name: C, dataType: ua:Range, allowSubTypes: true }] }]",
    /no encoding/,
  ],
  "an instance in the Root folder": ["objects: [{ browseName: A, organizedBy: «/ }]", /^warning.*Write `\/ua:Objects`/],
  "a cycle of supertypes": [
    "objectTypes: [{ browseName: A, subtypeOf: B }, { browseName: B, subtypeOf: «A }]",
    /B → A → B/,
  ],
  "a cycle of mandatory members": [
    "objectTypes:\n- { browseName: A, components: [{ browseName: «X, typeDefinition: B }] }\n- { browseName: B, components: [{ browseName: Y, typeDefinition: A }] }",
    /`A\/X` is mandatory and contains itself/,
  ],
  "a structure that contains itself": [
    "dataTypes: [{ browseName: A, fields: [{ name: Next, dataType: «A }, { name: All, dataType: A, valueRank: 1 }] }]",
    /contains itself/,
  ],
};

test.each(sampleOf(Object.keys(CASES), 4))("reports %s", (name) => expectFindings(...CASES[name]));

test("reports every mistake of a robot in one run, shape and names alike", () =>
  expectFindings(
    `
namespaces: [di, robotics]
objectTypes:
  - browseName: PickerType
    subtypeOf: robotics:MotionDeviceSystemType
    components:
      - browseName: robotics:MotionDevices
        components:
          - browseName: Delta
            typeDefinition: robotics:MotionDeviceType
            «modelingRule: Optional
            components:
              - browseName: robotics:Axes
                components:
                  - browseName: Wrist
                    typeDefinition: «robotics:Axis
                    «componentOf: PickerType/robotics:Axes
                    optionals: [ActualSpeed]
      - browseName: «robotics:PowerTrains
        components:
          - browseName: Drive
          - «typeDefinition: robotics:PowerTrainType
references:
  - { referenceType: «robotics:Move, source: Drive, target: Wrist }
  - { referenceType: robotics:HasSlave, source: «Gearbox, target: «Spindle }`,
    /Did you mean `modellingRule`/,
    /Did you mean `robotics:AxisType`/,
    /already has its parent/,
    /^warning.*overrides nothing/,
    /no `browseName`.*remove the dash/,
    /Did you mean `robotics:Moves`/,
    /named `Gearbox`/,
    /named `Spindle`/,
  ));

test.each([
  ["an empty file", "# namespaceUri\n", /mapping of keys/],
  ["a fragment", "# namespaceUri\nobjectTypes: []", /namespaceUri/],
  ["a file that lost its indents", modelFixture("filler.yml").replace(/^ +/gm, ""), /not valid YAML/],
])("refuses %s", async (_name, text, message) => {
  const { model, diagnostics } = await compileText(text);
  expect(model).toBeUndefined();
  expect(diagnostics[0].message).toMatch(message);
});

describe("limits", () => {
  const levels = (count, line) => Array.from({ length: count }, (_, level) => line(level)).join("\n");
  const tenOf = (item) => Array.from({ length: 10 }, (_, index) => item(index)).join(", ");

  test.each(
    sampleOf(
      [
        [
          "an alias bomb",
          `a0: &a0 [x]\n${levels(12, (n) => `a${n + 1}: &a${n + 1} [${tenOf(() => `*a${n}`)}]`)}`,
          /aliases expand to too much/,
        ],
        [
          "a large anchor used many times",
          `a: &a [${"1, ".repeat(2000)}]\nb: [${"*a, ".repeat(1100)}]`,
          /more than 2,000,000 values/,
        ],
        [
          "types that multiply to a billion nodes",
          `objectTypes:\n${levels(9, (n) => `- { browseName: T${n}, components: [${tenOf((m) => `{ browseName: M${m}, typeDefinition: T${n + 1} }`)}] }`)}\n- browseName: T9`,
          /more than 200,000 nodes/,
        ],
        [
          "members nested too deep",
          `objectTypes:\n${levels(300, (n) => `- { browseName: T${n}, components: [{ browseName: M, typeDefinition: T${n + 1} }] }`)}\n- browseName: T300`,
          /more than 100 levels/,
        ],
        [
          "too long a chain of supertypes",
          `objectTypes:\n${levels(300, (n) => `- { browseName: T${n}, subtypeOf: T${n + 1} }`)}\n- browseName: T300`,
          /more than 100 levels/,
        ],
        [
          "too long a chain of parents",
          `objects:\n${levels(300, (n) => `- { browseName: N${n}, organizedBy: N${n + 1} }`)}\n- { browseName: N300, ${AT_TOP} }`,
          /more than 100 levels/,
        ],
      ],
      3,
    ),
  )("refuses %s by name", async (_name, text, message) => {
    expect((await compileText(text)).diagnostics).toMatchObject([
      { severity: "error", message: expect.stringMatching(message) },
    ]);
  });
});

test.each(["oven.yml", "capper.model.yml", "labeller.model.yml"])(
  "no damage to %s makes the compiler throw",
  async (name) => {
    const source = modelFixture(name);
    const slotsIn = (value) =>
      value && typeof value === "object"
        ? Object.keys(value).flatMap((key) => [[value, key], ...slotsIn(value[key])])
        : [];
    const junk = fc.constantFrom(
      undefined,
      null,
      "",
      "/",
      "$",
      "ua:",
      "<X>",
      "Oven",
      "ZoneType",
      -1,
      1.5,
      true,
      [],
      [null],
      [[1]],
      {},
      { text: 1 },
    );
    const damage = fc.array(
      fc.tuple(
        fc.nat(),
        fc.oneof(
          junk.map((value) => ({ value })),
          fc.nat(),
        ),
      ),
      { minLength: 1, maxLength: 4 },
    );
    await fc.assert(
      fc.asyncProperty(damage, async (changes) => {
        const document = parse(source);
        const slots = slotsIn(document);
        for (const [at, by] of changes) {
          const [holder, key] = slots[at % slots.length];
          const [other, otherKey] = typeof by === "number" ? slots[by % slots.length] : [by, "value"];
          holder[key] = structuredClone(other[otherKey]);
        }
        const { model, diagnostics } = await compileText(stringify(document));
        if (model) expect(renderNodeset(model) + renderDocs(model)).not.toMatch(/undefined|\[object/);
        else expect(diagnostics.length).toBeGreaterThan(0);
      }),
      { seed: 7, numRuns: RUNS_ALL ? 40 : 4 },
    );
  },
);
