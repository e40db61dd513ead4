// The tag lists of TIA Portal and Kepware, with a server's export and with nothing.
import { describe, expect, test } from "@jest/globals";
import { zipSync } from "fflate";
import { loadTagSheet } from "../../src/opcua/mapping/route-files.js";
import { declaredTags } from "../../src/opcua/mapping/tags/tags-of-sheet.js";
import { makeFolder } from "../support/folder.js";
import { runLot } from "../support/run-lot.js";
import { RUNS_ALL } from "../support/sample.js";
import { ENDPOINT, fixture, leftOutOf, node, nodeset, row, tagsIn, up, workbook } from "./support/desk.js";

const KEPWARE = fixture("Washer.kepware.csv").toString();
const TABLE = fixture("Bottling.PLCTags.xlsx");
const kepwareNode = (id: string, parent: string, type?: string) =>
  node(
    type ? "Variable" : "Object",
    `ns=2;s=${id}`,
    up("Organizes", parent ? `ns=2;s=${parent}` : "i=85"),
    type && `DataType="${type}" AccessLevel="3"`,
  ).replace(/(?<=BrowseName="2:)[^"]*\./, "");

const cwd = makeFolder({
  "PLCTags.xlsx": TABLE,
  "Washer.csv": KEPWARE,
  // The Siemens namespace has another index here.
  "plc.xml": fixture("Bottling.OPCUA.xml")
    .toString()
    .replace("<Uri>http://www.s", "<Uri>urn:more</Uri>$&")
    .replace(/(?<=ns=|Name=")3/g, "4"),
  "kepware.xml": nodeset(
    ["urn:host:kepware", "Kepware Server"],
    [
      kepwareNode("Hall", ""),
      kepwareNode("Hall.Washer", "Hall"),
      kepwareNode("Hall.Washer.Running", "Hall.Washer", "Boolean"),
      kepwareNode("Hall.Washer.Spare", "Hall.Washer", "Int32"),
      kepwareNode("Hall.Washer._System", "Hall.Washer"),
      kepwareNode("Hall.Washer._System._Error", "Hall.Washer._System", "Boolean"),
    ].join(""),
  ),
});
const map = (...args: string[]) => runLot(["opcua", "map", ...args, ...ENDPOINT, "--writable", "*"], { cwd });

/** The tags and the reasons, without starting the binary. */
function read(content: string | Buffer, device?: string) {
  const { rows, vendor } = loadTagSheet(
    typeof content === "string" ? "list.csv" : "list.xlsx",
    device,
    Buffer.from(content),
  );
  const { tags, skipped } = declaredTags(rows, vendor.namespaces, {});
  return [
    ...tags.map(
      ({ nodeId, dataType, isArray, canWrite }) => `${nodeId} ${dataType}${isArray ? "[]" : ""}${canWrite ? "*" : ""}`,
    ),
    ...skipped.map(({ path, reason }) => `${path.join("/")}: ${reason}`),
  ];
}

describe("a TIA Portal tag table", () => {
  test("is mapped with no server, which it says, and names the rows that it leaves out", async () => {
    const { code, stdout, stderr } = await map("PLCTags.xlsx");
    expect({ code, tags: tagsIn(stdout) }).toEqual({
      code: 0,
      tags: ['ns=3;s="Cap sensor" BOOLEAN', 'ns=3;s="Line-Status" UINT16*'],
    });
    expect(leftOutOf(stdout)).toEqual([
      "Memory/Scratch (line 4): it is hidden from OPC UA (Hmi Accessible is False)",
      'Inputs/Spare recipe (line 5): a route has no DATA_TYPE for "Recipe"',
    ]);
    expect(stdout).toContain("// ns=3 is http://www.siemens.com/simatic-s7-opcua");
    expect(stdout).toContain('DESCRIPTION "Cap present"');
    expect(stderr).toContain("assume an S7-1500");
  });

  test("takes its index from the server, where the rows that it leaves out are not missed", async () => {
    const { code, stdout } = await map("plc.xml", "--from", "PLCTags.xlsx");
    expect({ code, tags: tagsIn(stdout) }).toEqual({
      code: 0,
      tags: ['ns=4;s="Cap sensor" BOOLEAN', 'ns=4;s="Line-Status" UINT16*'],
    });
    expect(leftOutOf(stdout)).toHaveLength(2);
  });

  test("is read as Excel saves it again", () => {
    const tags = [
      row("Tags of line 1"),
      row("Name", "Path", "Data Type", "Logical Address", "Comment", "Hmi Accessible", "Hmi Writeable"),
      row(
        '<c r="A3"><v>1.1000000000000001</v></c>',
        '<c r="C3" t="s"><v>0</v></c>',
        "%MD0",
        '<c r="G3" t="b"><v>0</v></c>',
      ),
      row("Gone", "", "Int", "%MW4", "", '<c t="b"><v>0</v></c>').replace("<row>", '<row r="9">'),
      row('<c t="e"><v>#NAME?</v></c>', "", "Bool", "%Q0.0"),
    ];
    const constants = row("Name", "Path", "Data Type", "Value") + row("Pi", "", "Real", "3.14");
    const runs = "<si><r><t>Re</t></r><r><t>al</t></r><rPh><t>x</t></rPh></si>";
    expect(read(workbook({ Constants: constants, "PLC Tags": tags.join("") }, runs))).toEqual([
      'ns=3;s="1.1" FLOAT',
      "Memory/Gone (line 9): it is hidden from OPC UA (Hmi Accessible is False)",
      "Outputs/#NAME? (line 10): a spreadsheet has replaced its name with an error",
    ]);
  });

  test("is read as CSV, and a repeated row is mapped once unless it disagrees", () => {
    const rows = [
      "A.1;x;LREAL;%MD0;WAHR",
      "A.1;x;LReal;%MD0;WAHR",
      "B;x;Int;%IW0;True",
      "B;x;Word;%IW0;True",
      "C;x;Bool;%I0.0;perhaps",
    ];
    expect(read(["Name;Path;Data Type;Logical Address;Hmi Accessible", ...rows].join("\r\n"))).toEqual([
      'ns=3;s="A.1" DOUBLE*',
      "Inputs/C (line 6): its Hmi Accessible is `perhaps`, neither True nor False",
      "Memory/A.1 (line 3): line 2 has the same node",
      "Inputs/B (line 4): line 5 gives it another type",
      "Inputs/B (line 5): line 4 has the same node",
    ]);
  });
});

describe("a Kepware list", () => {
  test("is mapped under its device, with the scaled type and no scaling", async () => {
    const { code, stdout } = await map("Washer.csv", "Hall/Washer");
    expect({ code, tags: tagsIn(stdout).sort() }).toEqual({
      code: 0,
      tags: ["Nozzles UINT16[]", "Running BOOLEAN", "Tank.Dose INT16*", "Tank.Level FLOAT"].map(
        (tag) => `ns=2;s=Hall.Washer.${tag}`,
      ),
    });
    expect(leftOutOf(stdout)).toEqual(["Hall/Washer/Spare (line 6): the list does not give its type"]);
    expect(stdout).toContain('UNIT "%"');
    expect(stdout).not.toMatch(/SCALING|ns=2 is/);
  });

  test("takes types from the server, is exit 1 for a row that it lacks, and keeps a read-only row so", async () => {
    const { code, stdout } = await map("kepware.xml", "Hall/Washer", "--from", "Washer.csv", "--exclude", "Tank");
    expect({ code, tags: tagsIn(stdout) }).toEqual({
      code: 1,
      tags: ["ns=2;s=Hall.Washer.Running BOOLEAN", "ns=2;s=Hall.Washer.Spare INT32*"],
    });
    expect(leftOutOf(stdout)).toEqual([expect.stringMatching(/Nozzles .*has no node/)]);
  });

  test("map suggests leaving out the server's own folders", async () => {
    const [all, own] = await Promise.all([map("kepware.xml"), map("kepware.xml", "--exclude", "_*")]);
    expect([all, own].map(({ stdout }) => tagsIn(stdout).length)).toEqual([3, 2]);
    expect([all, own].map(({ stderr }) => stderr.includes("--exclude '_*'"))).toEqual([true, false]);
  });

  test.each([
    [KEPWARE.replaceAll(",", ";"), "Hall.Washer"],
    [
      KEPWARE.replace("R/W", "rw").replace("Word Array", "WORD ARRAY").replace("Linear", "square root"),
      "ns=2;s=Hall.Washer",
    ],
    [`${KEPWARE};\n; a comment\n`, "Objects/Hall/Washer"],
  ])("reads the same in another spelling (%#)", (text, device) => {
    expect(read(text, device)).toEqual(read(KEPWARE, "Hall/Washer"));
  });

  test.each([
    ["400010[4]", "400010[2][2]", "it is a matrix"],
    ["Linear", "Cubic", "its Scaling `Cubic` is not known"],
    ["Running", "1.23457E+11", "replaced its name with a rounded number"],
    ['"Running"', '"1,00E+05"', "replaced its name with a rounded number"],
    ["Short", "Date", "no DATA_TYPE for Date"],
  ])("leaves out a row with %s changed to %s", (from, to, reason) => {
    expect(read(KEPWARE.replace(from, to), "Hall/Washer")).toContainEqual(expect.stringContaining(reason));
  });
});

test.each([
  ["Kepware list with no device", KEPWARE, "does not name its device"],
  ["HMI tag table", "Name,Path,Connection,PLC tag,DataType,Address\nA,x,c,A,Int,%MW0\n", "is an HMI tag table"],
  ["workbook that is cut short", TABLE.subarray(0, -30), "list.xlsx cannot be read as a workbook: it is cut short"],
  ["workbook that is text", Buffer.from(KEPWARE), "it is not an .xlsx file"],
  ["zip file of something else", Buffer.from(zipSync({ a: new Uint8Array(1) })), "it has no part"],
  ["workbook with several lists", workbook({ A: row("NodeId"), B: row("Path") }), "several sheets: `A` and `B`"],
  ["workbook with a cell far away", workbook({ A: '<row r="2000000000"><c><v>1</v></c></row>' }), "3,000,000 cells"],
  [
    "workbook that repeats a long text",
    workbook({ A: row('<c t="s"><v>0</v></c>').repeat(100) }, `<si><t>${"a".repeat(1e6)}</t></si>`),
    "64 MB",
  ],
])("refuses a %s", (_, content, reason) => expect(() => read(content)).toThrow(reason));

(RUNS_ALL ? test : test.skip)("refuses a workbook that expands without bound, in a 512 MB heap", async () => {
  const folder = makeFolder({
    "bomb.xlsx": Buffer.from(zipSync({ "xl/_rels/workbook.xml.rels": new Uint8Array(6e8) }, { level: 1 })),
  });
  const outcome = await runLot(["opcua", "map", "bomb.xlsx", ...ENDPOINT], {
    cwd: folder,
    env: { NODE_OPTIONS: "--max-old-space-size=512" },
  });
  expect(outcome).toMatchObject({ code: 2, stderr: expect.stringMatching(/bomb\.xlsx.*64 MB/) });
});
