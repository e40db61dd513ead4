import invalidTag from "../../../rules/routes/invalid-tag.js";
import { routeTypeNamed } from "../../../src/project/routes/route-types.js";
import { block, route, together } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

/** A function that gives a route with one tag, of the settings that it is given. */
const device =
  (type: string, ...config: string[]) =>
  (...settings: string[]) =>
    route(
      type,
      block(routeTypeNamed(type)?.configBlocks[0] ?? "", ...config),
      block("MAPPING Line", 'SOURCE_TOPIC "plc"', block("TAG A", ...settings)),
    );
type Device = ReturnType<typeof device>;

const tags = (tag: Device, addresses: string[], settings: string[]) => {
  const hasType = settings.some((each) => each.startsWith("DATA_TYPE"));
  return together(...addresses.map((at) => tag(`ADDRESS ${at}`, ...(hasType ? [] : ['DATA_TYPE "INT"']), ...settings)));
};
/** `addresses` are separated by `|`. */
const quiet = (tag: Device, addresses: string, ...settings: string[]) =>
  tags(
    tag,
    addresses.split("|").map((at) => `"${at}"`),
    settings,
  );
const marked =
  (severity: "error" | "warning") =>
  (tag: Device, addresses: string, ...settings: string[]) => ({
    text: tags(
      tag,
      addresses.split("|").map((at) => `«"${at}"»`),
      settings,
    ),
    severity,
  });
const [errors, warnings] = [marked("error"), marked("warning")];

const [HOLDING, COIL] = ['ADDRESS_TYPE "HOLDING_REGISTER"', 'ADDRESS_TYPE "coil"'];
const WRITES = ["WRITABLE «true»", 'DESTINATION_TOPIC "plc/set"'];
const MAY_WRITE = ["WRITABLE true", 'DESTINATION_TOPIC "plc/set"'];
const modbus = device("MODBUS_TCP");
const oneBased = device("MODBUS_SERIAL", "ONE_BASED_ADDRESSES TRUE");
const anyBase = device("MODBUS_TCP", 'ONE_BASED_ADDRESSES GET ENV "B"');
const s7 = device("S7");
const family = (number: string) => device("AB", `DEVICE_FAMILY ${number}`);
const [eip, ads, fins, bacnet] = ["EIP", "TWINCAT", "OMRON", "BACNET_IP"].map((type) => device(type));

testRule(invalidTag, {
  "Modbus: takes offsets and six-digit numbers": quiet(modbus, "0|65535|30000|40000|10001|400001|465536", HOLDING),
  "Modbus: says nothing of forms that are not documented": quiet(modbus, "0x1F|12.3|000017", HOLDING),
  "Modbus: refuses other numbers": errors(modbus, "-1|65536|400000|465537|200001|4000001", HOLDING),
  "Modbus: doubts letters, five digits and another area": warnings(modbus, "%MW12|4x12||49999|100001", HOLDING),
  "Modbus: doubts 1xxxx on a discrete input": warnings(
    modbus,
    "10001",
    'ADDRESS_TYPE "DISCRETE_INPUT"',
    'DATA_TYPE "BOOL"',
  ),
  "Modbus: counts the registers of a value": errors(modbus, "65533|465534", HOLDING, 'DATA_TYPE "DOUBLE"'),
  "Modbus: takes one that just fits": quiet(modbus, "65532|465533", HOLDING, 'DATA_TYPE "DOUBLE"'),
  "Modbus: knows no width of an array": quiet(modbus, "65535", COIL, "IS_ARRAY true"),
  "Modbus: takes BOOL in a register": quiet(modbus, "5", HOLDING, 'DATA_TYPE "BOOL"'),
  "Modbus: doubts a byte in a coil at any address": modbus('ADDRESS GET ENV "A"', COIL, 'DATA_TYPE «"BYTE"»'),
  "Modbus: counts from one": quiet(oneBased, "1|65536", HOLDING),
  "Modbus: then doubts 0": warnings(oneBased, "0", HOLDING),
  "Modbus: then ends one later": errors(oneBased, "65536|65537", HOLDING, 'DATA_TYPE "FLOAT"'),
  "Modbus: assumes no base that it does not know": quiet(anyBase, "0|65535|65536", HOLDING, 'DATA_TYPE "FLOAT"'),
  "Modbus: refuses what fits neither base": errors(anyBase, "65537", HOLDING),
  "Modbus: refuses writes to inputs, however they are named": {
    text: together(
      quiet(modbus, "300001", ...WRITES),
      quiet(device("MODBUS_SERVER"), "7", 'ADDRESS_TYPE "discrete_input"', 'DATA_TYPE "BOOL"', ...WRITES),
    ),
    severity: "error",
  },
  "Modbus: assumes no area that it does not know": quiet(modbus, "300001", 'ADDRESS_TYPE GET ENV "T"', ...MAY_WRITE),

  "S7: takes words": quiet(s7, "DB1.DBW3|db65535.dbw0|%DB1.DBW2.0|IW0|EW2|QW2|AW2|OW2|MW10|T1|C2|Z3"),
  "S7: takes bits": quiet(s7, "DB1.DBX0.0|I0.7|%Q1.0|M20.3|MX2.1", 'DATA_TYPE "BOOL"'),
  "S7: says nothing of forms that the broker may take": quiet(s7, "VW10|V1.2|PIW256|PEW256|PQW2|PAW2"),
  "S7: takes a number beside an area": quiet(s7, "12", 'ADDRESS_TYPE "DATABLOCK"'),
  "S7: takes any place of a string": quiet(s7, "DB1.STRING4.20|DB1.DBB4.20", 'DATA_TYPE "STRING"'),
  "S7: does so where the type is not known": quiet(s7, "DB1.S4.20", 'DATA_TYPE GET ENV "T"'),
  "S7: refuses bits and blocks that do not exist": errors(s7, "M0.8|I1.15|DB0.DBW0|DB65536.DBX0.0"),
  "S7: doubts other forms": warnings(s7, "Tank.Level|DB4,REAL8|DB4.DBX2|DB4.DBW2.3|M5|12|Valve1|Pump"),
  "S7: doubts a type of another width": {
    text: together(quiet(s7, "MB1|DB1.DBW0", 'DATA_TYPE «"BOOL"»'), quiet(s7, "M0.1|MD4", 'DATA_TYPE «"word"»')),
    message: "`BOOL` has 1 bit, but `MB1` holds 8.",
    severity: "warning",
  },
  "S7: takes 64 bits anywhere": quiet(s7, "DB1.DBX0.0|DB1.DBB0|MD0", 'DATA_TYPE "LREAL"'),
  "S7: doubts a timer on an S7-1200": warnings(device("S7", 'CPU_TYPE "s7-1200"'), "T1|Z2"),

  "EtherNet/IP: takes four or five numbers": quiet(eip, "4.101.3.0|0x04.100.3.2.7"),
  "EtherNet/IP: refuses a name": errors(eip, "Count|_x.1.2.3"),
  "EtherNet/IP: doubts the rest": warnings(eip, "4.101.3|4.1.3.0.1.1|4/101/3/0"),

  "Allen-Bradley: takes tag names": quiet(device("AB"), "Fill:Step|Zone[2, 1].Temp|A[B[1]].C|Flags.31|Local:3:I.Data"),
  "Allen-Bradley: refuses what is no name": errors(family("4"), "4.101.3.0|Tank Level|Zone[2|Zone]2["),
  "Allen-Bradley: doubts a data file among names": warnings(family("0"), "N7:0|ST9:1"),
  "Allen-Bradley: takes data files": quiet(family("2"), "N7:0|B3:0/15|B3/37|T4:1.ACC|I:1.0/3|L9:0/31"),
  "Allen-Bradley: refuses a 17th bit": errors(family("1"), "N7:0/16|b3:2/31"),
  "Allen-Bradley: says nothing of a family that it does not know": together(
    quiet(family("3"), "N7:0|Count|7 x"),
    quiet(family('GET ENV "F"'), "N7:0|Count"),
  ),

  "ADS: needs a pair for an index": errors(ads, "MAIN.a|0x4020|1,2,3|1,", 'ADDRESS_TYPE "index"'),
  "ADS: doubts a pair for a symbol": warnings(ads, "0x4020,8|16416, 0", 'ADDRESS_TYPE "SYMBOL"'),
  "ADS: takes symbols, and either form without a kind": quiet(ads, ".gCount|MAIN.grid[1,2]|0x4020,8"),

  "FINS: takes words and bits": quiet(fins, "0|32767|100.15"),
  "FINS: refuses what cannot be sent": errors(fins, "65536|100.16"),
  "FINS: doubts a word past the default area": warnings(fins, "32768|W3"),
  "FINS: doubts a word past a named area": warnings(fins, "512|512.1", 'MEMORY_TYPE "wr"'),
  "FINS: knows no end of AR, nor the area of a code": together(
    quiet(fins, "40000", 'MEMORY_TYPE "AR"'),
    quiet(fins, "40000", "MEMORY_TYPE 2"),
  ),

  "BACnet: takes any type and further parts": quiet(bacnet, "AV:4194303|MSV:1|AI:3:85|analog-value:x", ...MAY_WRITE),
  "BACnet: refuses too high an instance": errors(bacnet, "AV:4194304|BO:4194304:85"),
  "BACnet: doubts an address without a colon": warnings(bacnet, "AI3"),
  "BACnet: doubts writes to an input": { text: quiet(bacnet, "AI:1|bi:2", ...WRITES), severity: "warning" },
});
