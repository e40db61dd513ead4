import { readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "@jest/globals";
import { makeFolder, writeFiles } from "../../support/folder.js";
import { modelFixture } from "../../support/opcua-model.js";
import { runLot } from "../../support/run-lot.js";
import { connect, startServing } from "./served.js";
import { slowTest } from "../../support/slow-test.js";

const folder = makeFolder({
  "oven.yml": modelFixture("oven.yml"),
  "private.txt": "not on offer",
  "offer/recipe.txt": "flour, sugar",
  "offer/recipe.txt-Size": "",
  "offer/logs/recipe.txt": "old",
  "offer/swapped.txt": "",
});
const offer = join(folder, "offer");
let server, client;

beforeAll(async () => {
  symlinkSync(join(folder, "private.txt"), join(offer, "out.txt"));
  symlinkSync(folder, join(offer, "up"));
  symlinkSync(join(folder, "absent.txt"), join(offer, "dangling.txt"));
  symlinkSync(join(offer, "recipe.txt"), join(offer, "in.txt"));
  server = await startServing(folder, "serve", "oven.yml", "--simulate", "--files", "offer");
  client = await connect(server.url);
});

describe("a served model", () => {
  test("is namespace 2, with the values that it writes", async () => {
    expect((await client.read("i=2255"))[2]).toBe("urn:plant.example:oven");
    expect(await client.read("ns=2;s=Oven-Lot")).toBe("007");
    expect(await client.read("Oven/Drift")).toEqual([
      [0xffdfffff, 0xffffffff],
      [0, 7],
    ]);
    expect(await client.read("Oven/Note")).toMatchObject({ locale: "pt", text: "Forno <túnel> & cª" });
    expect(await client.read("Oven/Key")).toEqual(Buffer.from([1, 2, 3]));
    expect(await client.read("Oven/Baking/Temperature/EngineeringUnits")).toMatchObject({
      unitId: 4408652,
      displayName: { text: "°C" },
    });
  });

  test("gives a variable with no value a good one, which a client can decode", async () => {
    const { statusCode, value } = await client.readAll("Oven/Recipe");
    expect(statusCode.name).toBe("Good");
    expect(value.value.schema.fields.map(({ name }) => name)).toEqual(["title", "temperatures", "steam"]);
    expect(await client.read("Oven/Cooling/Temperature")).toBeGreaterThanOrEqual(20);
  });

  test("takes a write only where the model allows it, and says so", async () => {
    expect(await client.write("Oven/Baking/Damper", "Float", 35.5)).toBe("Good");
    expect(await client.write("Oven/Baking/Damper", "String", "open")).toBe("BadTypeMismatch");
    expect(await client.write("Oven/Baking/Temperature", "Double", 200)).toBe("BadNotWritable");
    await server.waitFor(/wrote 35\.5 to Damper/);
  });

  slowTest("moves a measurement within its range, and leaves setpoints and states alone", async () => {
    await client.write("Oven/Cooling/Damper", "Float", 12);
    const values = await client.changesOf("Oven/Baking/Temperature", 3);
    expect(values.filter((value) => value >= 150 && value <= 300)).toHaveLength(3);
    expect(await client.read("Oven/Cooling/Damper")).toBe(12);
    expect(await client.read("Oven/Baking/Flame")).toBe(11);
  });

  test("answers a call whose inputs fit", async () => {
    expect(await client.call("Planner", "BakeTime", ["Double", 12], ["String", ["Baking"], "Array"])).toEqual({
      status: "Good",
      outputs: [0],
    });
    expect((await client.call("Planner", "BakeTime", ["Double", 12])).status).toBe("BadArgumentsMissing");
    expect((await client.call("Planner", "Retired")).status).toBe("BadNotExecutable");
  });

  slowTest("a second server on its port says that the port is in use", async () => {
    const { code, stderr } = await runLot(["opcua", "serve", "oven.yml", "--port", new URL(server.url).port], {
      cwd: folder,
    });
    expect([code, stderr]).toEqual([2, expect.stringMatching(/^error: Port \d+ is in use/)]);
  });
});

slowTest("a structure and the variables of its fields stay in step, optional and untyped ones too", async () => {
  const cwd = makeFolder({
    "roll.yml": `namespaceUri: urn:test
dataTypes:
  - { browseName: Size, fields: [{ name: Width, dataType: ua:Float }] }
  - browseName: RollDataType
    fields:
      - { name: Left, dataType: ua:UInt32 }
      - { name: b_used, dataType: ua:Boolean }
      - { name: Any, dataType: ua:BaseDataType }
      - { name: Size, dataType: Size, isOptional: true }
      - { name: Note, dataType: ua:String, isOptional: true }
    variableType: { components: [{ browseName: Left, accessLevel: CurrentRead | CurrentWrite }] }
instances:
  - { browseName: Roll, typeDefinition: RollType, organizedBy: /ua:Objects, propertyValues: { b_used: true, Size: { Width: 2 } } }`,
  });
  const { url, stop } = await startServing(cwd, "serve", "roll.yml");
  const args = ["opcua", "write", url, "Roll", '{"Left": 7}', "--yes", "--format", "json"];
  const { stdout } = await runLot(args, { env: { XDG_CONFIG_HOME: makeFolder() } });
  expect(JSON.parse(stdout).nodes[0].value).toMatchObject({ Left: 7, b_used: true, Size: { Width: 2 } });
  await stop();
});

describe("--files", () => {
  const FILE = "FileSystem/recipe.txt";
  const open = (mode, who = client, file = FILE) => who.call(file, "Open", ["Byte", mode]);
  async function writeIn(mode, text) {
    const handle = ["UInt32", (await open(mode)).outputs[0]];
    await client.call(FILE, "Write", handle, ["ByteString", Buffer.from(text)]);
    await client.call(FILE, "Close", handle);
    return readFileSync(join(offer, "recipe.txt"), "utf8");
  }

  test("offers files, folders and links inside the folder, and no link that leaves it", async () => {
    expect((await client.namesIn("FileSystem")).filter((name) => /^[a-z]/.test(name)).sort()).toEqual([
      "in.txt",
      "logs",
      "recipe.txt",
      "recipe.txt-Size",
      "swapped.txt",
    ]);
    expect(await client.read("FileSystem/logs/recipe.txt/Size")).toEqual([0, 3]);
  });

  test("reads from a position, by the type's methods too, and ends with empty data", async () => {
    const handle = ["UInt32", (await client.call(FILE, "i=11580", ["Byte", 1])).outputs[0]];
    await client.call(FILE, "SetPosition", handle, ["UInt64", [0, 7]]);
    expect(String((await client.call(FILE, "Read", handle, ["Int32", 99])).outputs[0])).toBe("sugar");
    expect((await client.call(FILE, "GetPosition", handle)).outputs).toEqual([[0, 12]]);
    expect((await client.call(FILE, "Read", handle, ["Int32", 99])).outputs[0] ?? []).toHaveLength(0);
    expect((await client.call(FILE, "Write", handle, ["ByteString", Buffer.from("x")])).status).toBe("BadInvalidState");
    expect((await client.call(FILE, "Close", handle)).status).toBe("Good");
  });

  test("writes over, appends or erases, as the mode says", async () => {
    expect(await writeIn(2, "FLOUR")).toBe("FLOUR, sugar");
    expect(await writeIn(10, ", salt")).toBe("FLOUR, sugar, salt");
    expect(await writeIn(6, "oats")).toBe("oats");
    expect((await open(5)).status).toBe("BadInvalidArgument");
  });

  test("a writer is alone, until its session ends", async () => {
    const other = await connect(server.url);
    const [handle] = (await open(2, other)).outputs;
    expect([(await open(1)).status, (await open(2)).status]).toEqual(["BadNotReadable", "BadNotWritable"]);
    expect((await client.call(FILE, "Close", ["UInt32", handle])).status).toBe("BadInvalidArgument");
    await other.session.close();
    expect(await client.read(`${FILE}/OpenCount`)).toBe(0);
  });

  test.each([
    "..",
    "../escape.txt",
    "..\\escape.txt",
    "logs/../../escape.txt",
    "up/escape.txt",
    "C:escape.txt",
    "",
    "a\0b",
  ])("refuses the name %j", async (name) => {
    const before = readdirSync(folder);
    const [source, target] = [
      ["NodeId", await client.find(FILE)],
      ["NodeId", await client.find("FileSystem/logs")],
    ];
    expect((await client.call("FileSystem", "CreateFile", ["String", name], ["Boolean", true])).status).toBe(
      "BadBrowseNameInvalid",
    );
    expect((await client.call("FileSystem", "CreateDirectory", ["String", name])).status).toBe("BadBrowseNameInvalid");
    expect(
      (await client.call("FileSystem", "MoveOrCopy", source, target, ["Boolean", true], ["String", name])).status,
    ).toMatch(/^BadBrowseName/);
    expect(readdirSync(folder)).toEqual(before);
  });

  test("refuses a link out of the folder, also one that appears after the listing", async () => {
    for (const name of ["out.txt", "dangling.txt"]) {
      expect((await client.call("FileSystem", "CreateFile", ["String", name], ["Boolean", true])).status).toBe(
        "BadBrowseNameDuplicated",
      );
    }
    rmSync(join(offer, "swapped.txt"));
    symlinkSync(join(folder, "private.txt"), join(offer, "swapped.txt"));
    for (const mode of [1, 6])
      expect((await open(mode, client, "FileSystem/swapped.txt")).status).toBe("BadUserAccessDenied");
    expect(readFileSync(join(folder, "private.txt"), "utf8")).toBe("not on offer");
    expect(readdirSync(folder)).not.toContain("absent.txt");
  });

  test("makes, copies, moves and deletes", async () => {
    const [made] = (await client.call("FileSystem", "CreateDirectory", ["String", "archive"])).outputs;
    const transfer = async (node, isCopy, name) =>
      (
        await client.call(
          "FileSystem",
          "MoveOrCopy",
          ["NodeId", await client.find(node)],
          ["NodeId", made],
          ["Boolean", isCopy],
          ["String", name],
        )
      ).status;
    expect([await transfer(FILE, true, "copy.txt"), await transfer("FileSystem/logs", false, "")]).toEqual([
      "Good",
      "Good",
    ]);
    expect(readdirSync(join(offer, "archive"), { recursive: true }).sort()).toEqual([
      "copy.txt",
      "logs",
      join("logs", "recipe.txt"),
    ]);
    expect(await transfer("FileSystem/archive", false, "inner")).toBe("BadInvalidArgument");
    expect((await client.call("FileSystem", "Delete", ["NodeId", made])).status).toBe("Good");
    expect([...readdirSync(offer), ...(await client.namesIn("FileSystem"))]).not.toContain("archive");
  });

  test("a new session sees what has changed on disk", async () => {
    writeFiles(offer, { "logs/recipe.txt": "back again" });
    rmSync(join(offer, "recipe.txt-Size"));
    const later = await connect(server.url);
    expect(await later.read("FileSystem/logs/recipe.txt/Size")).toEqual([0, 10]);
    expect(await later.namesIn("FileSystem")).not.toContain("recipe.txt-Size");
  });
});
