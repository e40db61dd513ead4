import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "@jest/globals";
import { makeFolder } from "../support/folder.js";
import { modelFixture } from "../support/opcua-model.js";
import { runLot, startLot } from "../support/run-lot.js";
import { runPython } from "./asyncua.js";

const SCRIPT = fileURLToPath(new URL("asyncua-model.py", import.meta.url));
const NODESETS = join(dirname(createRequire(import.meta.url).resolve("node-opcua-nodesets")), "..", "nodesets");
const DI = ["Opc.Ua.Di.NodeSet2.xml"];
const ROBOTICS = [...DI, "Opc.Ua.IA.NodeSet2.xml", "Opc.Ua.Robotics.NodeSet2.xml"];
const ARM = "DeviceSet/Cell7/MotionDevices/Arm";
const GANTRY = "DeviceSet/EndOfLine/MotionDevices/Gantry";

const OVEN = {
  "Oven/Biscuits": "18446744073709551615",
  "Oven/Drift": ["-9007199254740993", 7],
  "Oven/Limit": "inf",
  "Oven/Lot": "007",
  "Oven/Note": { Locale: "pt", Text: "Forno <túnel> & cª" },
  "Oven/Serviced": "2026-03-01 05:00:00+00:00",
  "Oven/Key": "010203",
  "Oven/Asset": "09087e75-8e5e-499b-954f-f2a9603db28a",
  "Oven/Baking/Flame": 11,
  "Oven/Gas/EngineeringUnits": { UnitId: -1, DisplayName: { Text: "Nm³/h" } },
  "Oven/Baking/Temperature/EURange": { Low: 150, High: 300 },
  "Planner/BakeTime/InputArguments": [
    { Name: "Length", DataType: "i=11", Description: { Text: "Metres of belt." } },
    { Name: "Zones", ValueRank: 1 },
  ],
};

const MODELS = [
  [
    "dosing-unit.model.yml",
    DI,
    {
      "DeviceSet/ChlorineDoser/SerialNumber": "004417",
      "DeviceSet/ChlorineDoser/ParameterSet/TankLevel": 42.5,
      "DeviceSet/ChlorineDoser/ParameterSet/State": 2,
      "DeviceSet/ChlorineDoser/Dose/InputArguments": [{ Name: "Volume" }, { Name: "Strokes" }],
    },
  ],
  [
    "welding-cell.model.yml",
    ROBOTICS,
    {
      [`${ARM}/Manufacturer`]: { Text: "Example Motion" },
      [`${ARM}/FlangeLoad/Mass`]: 12.5,
      [`${ARM}/FlangeLoad/Mass/EngineeringUnits`]: { UnitId: 4933453, DisplayName: { Text: "kg" } },
      [`${ARM}/Axes/ElbowAxis/ParameterSet/ActualPosition`]: -35.5,
    },
  ],
  ["palletizer.yml", ROBOTICS, { [`${GANTRY}/AssetId`]: "PAL-1", [`${GANTRY}/FlangeLoad/Mass`]: 40 }],
  ["filler.yml", [], { "Filler/Tank/Level": 72.5, "Filler/Running": true }],
  ["oven.yml", [], OVEN],
  ["capper.model.yml", [], { "Capper/Mode/LastTransition/TransitionTime": null, "Capper/Torque/EURange": null }],
  ["labeller.model.yml", [], { "labeller_1/stRoll/Width": null, "labeller_1/b_jammed": null }],
];

async function ask(args, needs, values) {
  return JSON.parse(await runPython([SCRIPT, ...args, JSON.stringify({ needs, paths: Object.keys(values) })]));
}

test.each(MODELS)(
  "%s is valid against the NodeSet2 schema, and asyncua imports every node and reads its values",
  async (name, needs, values) => {
    const cwd = makeFolder({ [name]: modelFixture(name) });
    const { stderr } = await runLot(["opcua", "model", name, "-o", "out.xml"], { cwd });
    const nodes = Number(/Compiled (\d+) nodes/.exec(stderr)[1]);
    expect(await ask(["import", NODESETS, join(cwd, "out.xml")], needs, values)).toMatchObject({ nodes, values });
  },
);

test("asyncua's client reads a served model, its structure included", async () => {
  const cwd = makeFolder({ "oven.yml": modelFixture("oven.yml") });
  const server = startLot(["opcua", "serve", "oven.yml", "--port", "0"], { cwd });
  const [url] = await server.waitFor(/opc\.tcp:\/\/127\.0\.0\.1:\d+(?=\s)/);
  const values = { ...OVEN, "Oven/Recipe": { Temperatures: [], Steam: null } };
  expect(await ask(["read", url], [], values)).toMatchObject({ values });
  await server.stop();
});
