import quotedLiteral from "../../../rules/conventions/quoted-literal.js";
import { definition, publishing } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

const route = (type, ...settings) =>
  definition(`DEFINE ROUTE Plc WITH TYPE ${type}`, "ADD ROUTE_CONFIG", ...settings.map((each) => `    WITH ${each}`));

testRule(quotedLiteral, {
  "marks the first, counts the rest, and fixes all": {
    text: route("OPCUA", "AUTH_MODE «'0'»", 'READ_TIMEOUT"500"', 'USE_SECURITY "true"'),
    message: "2 more settings",
    fixed: route("OPCUA", "AUTH_MODE 0", "READ_TIMEOUT 500", "USE_SECURITY true"),
  },
  "marks a bridge's double quotes": route("MQTT_BRIDGE", 'BROKER_PORT «"1883"»'),
  "leaves a bridge's single quotes to another rule": route("MQTT_BRIDGE", "BROKER_PORT '1883'"),
  "takes text": route("MODBUS_SERIAL", 'ADDRESS "0"', 'COM_PORT "COM3"', 'REPORT "1"', 'SERVER_ENV "DEBUG" "true"'),
  "leaves actions alone": publishing('"true"'),
  "takes a key that is known to hold text": definition(
    "DEFINE ROUTE Plc WITH TYPE MODBUS_SERIAL",
    "ADD MODBUS_CONFIG",
    '    WITH COM_PORT "3"',
    "ADD MAPPING Io",
    "    ADD TAG Run",
    '        WITH DESCRIPTION "true"',
  ),
});
