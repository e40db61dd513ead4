import invalidTag from "../../../rules/routes/invalid-tag.js";
import { block, route, together } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const tag = (type: string, name: string, ...settings: string[]) =>
  route(type, block("MAPPING Line", 'SOURCE_TOPIC "plc"', block(`TAG ${name}`, ...settings)));
const opcua = (...settings: string[]) => tag("OPCUA", "Speed", 'ADDRESS "i=1"', 'DATA_TYPE "float"', ...settings);
const modbus = (name: string, ...settings: string[]) => tag("MODBUS_TCP", name, 'DATA_TYPE "INT16"', ...settings);

testRule(invalidTag, {
  "is an error without an address": { text: modbus("«Speed»"), message: "no `ADDRESS`", severity: "error" },
  "puts an error before a warning on the same line": {
    text: tag("S7", "«Speed»", 'ADDRESS "DB1.DBW0"', 'WRITABLE "true"'),
    severity: "error",
  },
  "softens a missing data type or topic": {
    text: together(
      tag("S7", "«A»", 'ADDRESS "M0.0"'),
      route("S7", block("MAPPING M", block("TAG «B»", 'ADDRESS "M0.0"', 'DATA_TYPE "BOOL"'))),
    ),
    severity: "warning",
  },
  "needs the kind of a Modbus register": modbus("«Speed»", 'ADDRESS "12"'),
  "needs none with six digits or an unknown address": together(
    modbus("A", "ADDRESS 400001"),
    modbus("B", 'ADDRESS GET ENV "A"'),
  ),
  "spells out the six-digit address": {
    text: modbus("A", 'ADDRESS «"30013"»', 'ADDRESS_TYPE "INPUT_REGISTER"'),
    help: '"300013"',
    severity: "warning",
  },
  "reports a write topic that the mapping's prefix gives too": opcua(
    "WRITABLE true",
    'DESTINATION_TOPIC «"plc/Speed"»',
  ),
  "takes that topic on a tag that is not writable": opcua('DESTINATION_TOPIC "plc/Speed"'),
  "reports an empty range": opcua('MIN_VALUE "10"', "MAX_VALUE «-5»"),
  "takes equal bounds and unknown values": opcua("MIN_VALUE 1", "MAX_VALUE 1", 'WRITABLE GET ENV "W"'),
  "suggests a data type": {
    text: tag("OPC_UA", "A", 'ADDRESS "i=1"', 'DATA_TYPE «"FLAOT"»'),
    help: "`FLOAT`",
    severity: "warning",
  },
  "takes the further data types that controllers have": together(
    ...["DATE_AND_TIME", "s5time", "WSTRING", "STRING[20]", "String(8)", "STRING80", "BIT", "UINT8", "DTL"].map(
      (name) => tag("ADS", "A", 'ADDRESS "MAIN.a"', `DATA_TYPE "${name}"`),
    ),
  ),
  "does not take them on Modbus": tag("MODBUS_TCP", "A", "ADDRESS 400001", 'DATA_TYPE «"TIME"»'),
  "takes any data type on BACnet": tag("BACNET", "A", 'ADDRESS "AI:1"', 'DATA_TYPE "ENUMERATED"'),
  "reports values that make no sense": {
    text: opcua("SCALING «0.0»", "DEADBAND «-1»", "DECIMAL_PLACES «1.5»", 'OFFSET «"0,5"»', 'PUBLISH_MODE «"RAW"»'),
    severity: "warning",
  },
  "takes any spelling of a number": opcua('SCALING "1e-3"', 'OFFSET ".5"', "DEADBAND '0'", "IS_ARRAY 0"),
  "needs the whole place of a Modbus server's tag": {
    text: together(
      tag("MODBUS_SERVER", "«A»", "ADDRESS 400001"),
      tag("MODBUS_TCP_SERVER", "«B»", 'ADDRESS_TYPE "COIL"'),
    ),
    severity: "error",
  },
  "asks nothing of an OPC UA server's tag": tag("OPCUA_SERVER", "A", "WRITABLE true"),
});
