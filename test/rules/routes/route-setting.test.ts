import routeSetting from "../../../rules/routes/route-setting.js";
import { block, route, together } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const sql = (...settings: string[]) => route("MYSQL", block("SQL_CONFIG", ...settings));
const device = (key: string) =>
  route("S7", block("MAPPING Line", `${key} "plc"`, block("TAG Speed", 'DESTINATION_TOPIC "a"')));

testRule(routeSetting, {
  "marks the later of two": sql("PORT 1", "«PORT» 2"),
  "corrects a near miss": { text: sql('«DATABSE» "a"', "«port» 1"), fixed: sql('DATABASE "a"', "PORT 1") },
  "does not repeat a key by correcting one": { text: sql("PORT 1", "«PROT» 2"), fixed: sql("PORT 1", "PROT 2") },
  "knows wrong keys in any block of an e-mail route": {
    text: route("EMAIL", block("SMTP_CONFIG", '«SERVER» "a"'), block("EVENT Send", '«TO» "b"')),
    fixed: route("EMAIL", block("SMTP_CONFIG", 'HOST "a"'), block("EVENT Send", 'RECIPIENT "b"')),
  },
  "knows PORT as wrong only for serial Modbus": together(
    route("MODBUS_SERIAL", block("MODBUS_CONFIG", '«PORT» "COM3"')),
    route("MODBUS_TCP", block("MODBUS_CONFIG", "PORT 502")),
  ),
  "corrects the topic of a mapping with tags": { text: device("«DESTINATION_TOPIC»"), fixed: device("SOURCE_TOPIC") },
  "takes it on a mapping without tags": route("S7", block("MAPPING Line", 'DESTINATION_TOPIC "plc"')),
  "takes keys that repeat on purpose": together(
    route("MCP", block("MCP_CONFIG", 'SERVER_ENV "A" "1"', 'SERVER_ENV "B" "2"')),
    sql('X_HEADER "a"', 'X_HEADER "b"'),
  ),
  "takes unknown keys, blocks and types": together(
    sql("KEEPALIVE 5", "constructor 1"),
    route("MYSQL", block("EXTRA_CONFIG", "PROT 1")),
    route("INFLUXDB", block("SQL_CONFIG", "PROT 1")),
  ),
});
