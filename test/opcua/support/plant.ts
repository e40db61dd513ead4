// The address space of the test PLC: one of everything that real ones have.
import { addFiles } from "./files.js";
import { ua } from "./plc.js";

const PLANT_URI = "urn:example:plant";
export const RACKS = 12;
export const SLOTS = 25;

/** Each call that reached a method. */
export const calls: unknown[][] = [];

const READ_ONLY = { accessLevel: "CurrentRead", userAccessLevel: "CurrentRead" };

export function addVariable(parent, name: string, dataType, value, more = {}) {
  const isArray = Array.isArray(value) && !(more as { isScalar?: boolean }).isScalar;
  const { wireType = dataType, dimensions, ...options } = more as Record<string, unknown>;
  const variable = parent.addressSpace.getNamespace(PLANT_URI).addVariable({
    componentOf: parent,
    browseName: { name, namespaceIndex: 2 },
    nodeId: `s=${parent.nodeId.value}.${name}`,
    dataType,
    valueRank: isArray ? 1 : -1,
    ...options,
  });
  const arrayType = dimensions ? "Matrix" : isArray ? "Array" : "Scalar";
  variable.setValueFromSource(new ua.Variant({ dataType: wireType, arrayType, value, dimensions }));
  return variable;
}

export function buildPlant(space) {
  const namespace = space.registerNamespace(PLANT_URI);
  space.registerNamespace("urn:example:other");
  const folder = (parent, name: string) => namespace.addFolder(parent, { browseName: name, nodeId: `s=${name}` });
  const plant = folder(space.rootFolder.objects, "Plant");

  const line = folder(plant, "Line1");
  const analog = (name: string, value: number, access = {}) =>
    namespace
      .addAnalogDataItem({
        componentOf: line,
        browseName: name,
        nodeId: `s=Line1.${name}`,
        description: `Oven ${name.toLowerCase()}`,
        dataType: "Float",
        engineeringUnits: ua.standardUnits.degree_celsius,
        engineeringUnitsRange: { low: 0, high: 250 },
        ...access,
      })
      .setValueFromSource({ dataType: "Float", value });
  analog("Temperature", 180.1, READ_ONLY);
  analog("Setpoint", 180);
  const state = namespace.addEnumerationType({
    browseName: "LineState",
    enumeration: [
      { displayName: "Stopped", value: 0 },
      { displayName: "Running", value: 4 },
    ],
  });
  addVariable(line, "State", state, 4, { wireType: "Int32" });
  addVariable(line, "Count", "UInt32", 1200);
  addVariable(line, "Flow", "Double", 0).setValueFromSource(
    { dataType: "Double", value: 7 },
    ua.StatusCodes.BadSensorFailure,
  );
  addVariable(line, "Level", "Int16", 12, { nodeId: 's="Tank"."Level"' });
  const start = namespace.addMethod(line, {
    browseName: "StartBatch",
    nodeId: "s=Line1.StartBatch",
    inputArguments: [
      { name: "Batch", dataType: ua.DataType.String },
      { name: "Size", dataType: ua.DataType.UInt16 },
    ],
    outputArguments: [{ name: "Ticket", dataType: ua.DataType.Int64 }],
  });
  start.bindMethod((inputs, _context, done) => {
    calls.push(inputs.map(({ dataType, value }) => [ua.DataType[dataType], value]));
    if (inputs[1].value === 0) return done(null, { statusCode: ua.StatusCodes.BadInvalidState });
    done(null, {
      statusCode: ua.StatusCodes.Good,
      outputArguments: [{ dataType: "Int64", arrayType: "Scalar", value: [0xffffffff, 0xfffffffb] }],
    });
  });

  const types = folder(plant, "Types");
  const word = namespace.createDataType({ browseName: "WORD", isAbstract: false, subtypeOf: "UInt16" });
  addVariable(types, "Flag", "Boolean", true);
  addVariable(types, "Small", "SByte", -8);
  addVariable(types, "Long", "Int64", [0xffffffff, 0xfffffffb], { isScalar: true });
  addVariable(types, "Huge", "UInt64", [0xffffffff, 0xffffffff], { isScalar: true });
  addVariable(types, "Longs", "Int64", [
    [0, 1],
    [0x200000, 1],
  ]);
  addVariable(types, "Pair", "Int32", [1, 2]);
  addVariable(types, "Tenths", "Float", [0.1, 0.2]);
  addVariable(types, "NotANumber", "Double", NaN);
  addVariable(types, "Text", "String", "=1+1 \x1b[2J");
  addVariable(types, "Bits", word, 255, { wireType: "UInt16" });
  addVariable(types, "Delay", "Duration", 1.5, { wireType: "Double" });
  addVariable(types, "When", "DateTime", new Date("2026-01-05T06:00:00Z"));
  addVariable(types, "Blob", "ByteString", Buffer.from([1, 255]));
  addVariable(types, "Anything", "BaseDataType", 3, { wireType: "Int16" });
  addVariable(types, "Grid", "Int32", [1, 2, 3, 4, 5, 6], {
    valueRank: 2,
    arrayDimensions: [2, 3],
    dimensions: [2, 3],
  });
  const span = addVariable(types, "Span", "Range", new ua.Range({ low: 1, high: 2 }), { wireType: "ExtensionObject" });
  addVariable(span, "Low", "Double", 1);
  addVariable(span, "High", "Double", 2);

  const odd = folder(plant, "Odd");
  for (const name of ["Motor Speed", "motor_speed", "Füllstand/2", "+#", "1st", "DEFINE", "温度", "Evil\x1b[31m"]) {
    addVariable(odd, name, "Int16", 1);
  }
  addVariable(odd, "Twin", "Int16", 1);
  namespace.addVariable({
    componentOf: odd,
    browseName: { name: "Twin", namespaceIndex: 3 },
    nodeId: "s=Odd.Twin2",
    dataType: "Int16",
  });
  addVariable(addVariable(odd, "Valve", "Int16", 1), "Set", "Int16", 1);
  odd.addReference({ referenceType: "Organizes", nodeId: plant });
  odd.addReference({ referenceType: "Organizes", nodeId: "ns=2;s=Line1.Count" });

  const racks = folder(space.rootFolder.objects, "Racks");
  for (let rack = 1; rack <= RACKS; rack++) {
    const parent = folder(racks, `Rack${rack}`);
    for (let slot = 1; slot <= SLOTS; slot++) addVariable(parent, `Slot${slot}`, "Int32", rack * 100 + slot);
  }
  folder(space.rootFolder.objects, "Scratch");
  addFiles(space, namespace);
}
