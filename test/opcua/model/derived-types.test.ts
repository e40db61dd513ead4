// The types that one entry stands for: a state machine, and the variable type of a structure.
import { describe, expect, test } from "@jest/globals";
import { tagsOfModel } from "../../../src/opcua/model/tags-of-model.js";
import { compileText, modelFixture, modelOf, nodesByPath } from "../../support/opcua-model.js";

const below = (nodes, path) =>
  [...nodes.keys()]
    .filter((each) => each.startsWith(`${path}/`))
    .map((each) => each.slice(path.length + 1))
    .sort();

describe("a state machine", () => {
  /** Each state and transition as its name, type, number and references. */
  const partsOf = (machine) =>
    [...machine.children.values()]
      .filter(({ node }) => node.modellingRule === undefined)
      .map(({ node }) =>
        [
          node.name.text,
          node.typeDefinition.name.text,
          [...node.children.values()][0].node.value.items[0].text,
          ...node.references.map(({ type, target }) => `${type.name.text}=${target.name.text}`),
        ].join(" "),
      );

  test("has its states and transitions in the type, and an instance has only the promoted members", async () => {
    const { model, diagnostics } = await compileText(modelFixture("capper.model.yml"));
    expect(diagnostics).toMatchObject([
      { severity: "warning", message: "The `EURange` of `CapperType/Torque` has no value." },
    ]);
    const nodes = nodesByPath(model);
    expect(nodes.get("CapperStateMachineType").supertype.name.text).toBe("FiniteStateMachineType");
    expect(partsOf(nodes.get("CapperStateMachineType"))).toEqual([
      "Idle InitialStateType 1",
      "Capping StateType 2",
      "IdleToCapping TransitionType 12 FromState=Idle ToState=Capping",
      "Finish TransitionType 21 FromState=Capping ToState=Idle",
    ]);
    expect(below(nodes, "Capper/Mode")).toEqual([
      "CurrentState",
      "CurrentState/Id",
      "LastTransition",
      "LastTransition/Id",
      "LastTransition/TransitionTime",
    ]);
    expect(nodes.get("Capper/Torque/EURange").value).toBeUndefined();
  });

  test("counts bare names from 0, and a subtype goes on from the states that it inherits", async () => {
    const nodes = nodesByPath(
      await modelOf(`stateMachines:
  - { browseName: Sub, subtypeOf: Base, states: [Held], transitions: [{ from: On, to: Held }], transitionHaveEffect: ua:TransitionEventType }
  - { browseName: Base, states: [Off, On], transitions: [{ from: Off, to: On }, { from: On, to: Off, value: 0 }] }`),
    );
    expect([...partsOf(nodes.get("Base")), ...partsOf(nodes.get("Sub"))]).toEqual([
      "Off StateType 0",
      "On StateType 1",
      "OffToOn TransitionType 1 FromState=Off ToState=On",
      "OnToOff TransitionType 0 FromState=On ToState=Off",
      "Held StateType 2",
      "OnToHeld TransitionType 2 FromState=On ToState=Held HasEffect=TransitionEventType",
    ]);
  });
});

describe("the variable type of a structure", () => {
  test("makes each field a tag, under names as a PLC programmer writes them", async () => {
    const { tags } = tagsOfModel(await modelOf(modelFixture("labeller.model.yml")));
    expect(tags.map(({ path, dataType }) => `${path.join("/")} ${dataType}`).sort()).toEqual([
      "labeller_1/b_jammed BOOLEAN",
      "labeller_1/stRoll/Left UINT32",
      "labeller_1/stRoll/Width FLOAT",
    ]);
  });

  test("follows nested and inherited fields, and takes adjustments", async () => {
    const nodes = nodesByPath(
      await modelOf(`dataTypes:
  - { browseName: Size, fields: [{ name: _mm, dataType: ua:Float }] }
  - { browseName: Core, hasVariableType: true, fields: [{ name: Bore, dataType: ua:Byte }] }
  - browseName: RollDataType
    subtypeOf: Core
    fields:
      - { name: Size, dataType: Size }
      - { name: Spare, dataType: Core }
      - { name: Marks, dataType: Core, valueRank: 1 }
      - { name: Note, dataType: ua:String, isOptional: true }
    variableType:
      components:
        - { browseName: Marks, modellingRule: Optional }
        - { browseName: Used, dataType: ua:Double }
instances: [{ browseName: Roll, typeDefinition: RollType, organizedBy: /ua:Objects }]`),
    );
    const type = nodes.get("RollType");
    expect([type.supertype.name.text, type.dataType.name.text]).toEqual(["CoreType", "RollDataType"]);
    expect(
      [...type.children.values()].map(({ node, via }) =>
        [node.name.text, via.id.identifier, node.typeDefinition.name.text, node.valueRank, node.modellingRule].join(
          " ",
        ),
      ),
    ).toEqual([
      "Size i=24136 BaseDataVariableType -1 Mandatory",
      "Spare i=24136 CoreType -1 Mandatory",
      "Marks i=24136 BaseDataVariableType 1 Optional",
      "Note i=24136 BaseDataVariableType -1 Optional",
      "Used i=47 BaseDataVariableType -1 Mandatory",
    ]);
    expect(below(nodes, "Roll")).toEqual(["Bore", "Size", "Size/_mm", "Spare", "Spare/Bore", "Used"]);
  });
});
