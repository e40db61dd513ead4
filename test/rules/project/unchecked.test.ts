import { expect, test } from "@jest/globals";
import unchecked from "../../../rules/project/unchecked.js";
import { lot } from "../../../src/base/dedent.js";
import { METHOD_NAMES } from "../../../src/language/members.js";
import { METHODS } from "../../../src/runtime/values/methods.js";
import { action, block, namedRoute, onBroker, route, together } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const marked = (type: string, ...blocks: string[]) => namedRoute("«Plant»", type, ...blocks);
const tag = (...settings: string[]) => block("MAPPING Line", "EVERY 1 SECOND", block("TAG Speed", ...settings));
const publishing = (name: string, ...values: string[]) =>
  action(name, 'TOPIC "a"', ...values.map((value) => `PUBLISH TOPIC "b" WITH ${value}`));
const silo = (name: string) => lot`
  DEFINE THING TEMPLATE Silo
      WITH PARAM full_at
      WITH ACTION ${name}
      ON TOPIC "{{path}}/level" DO
          PUBLISH TOPIC "{{path}}/full" WITH {{full_at}}
      WITH ACTION Echo
      ON TOPIC "{{path}}/in" DO
          PUBLISH TOPIC "{{path}}/out" WITH PAYLOAD`;

testRule(unchecked, {
  "names a type that it does not know, on any broker": {
    ...onBroker("2.24", marked("SNMP", block("SNMP_CONFIG", 'IP "switch.example"'))),
    message: "the type `SNMP`",
    severity: "info",
  },
  "names each unknown block and key once, in one finding": {
    text: marked(
      "MYSQL",
      block("EVENT A", 'CONDITION "x"'),
      block("EVENT B", 'CONDITION "y"'),
      block("CACHE", "SIZE 1"),
    ),
    message: "In `Plant`, lint did not check the key `CONDITION` of `EVENT` and the block `CACHE`.",
  },
  "counts what is too much to name": {
    text: marked("GRPC", block("GRPC_CONFIG", ..."ABCDEFG".split("").map((key) => `${key} 1`))),
    message: "the key `E` of `GRPC_CONFIG` and 2 more.",
  },
  "leaves a misspelled or wrong key to its own rule": together(
    route("MYSQL", block("SQL_CONFIG", "PROT 1")),
    route("OPCUA", block("OPCUA_CONFIG", 'SECURITY_MODE "Sign"')),
  ),
  "names values that it cannot judge": {
    text: together(
      marked("MODBUS_TCP", tag('ADDRESS "0x1F"')),
      marked("MODBUS_TCP", tag('ADDRESS GET ENV "A"')),
      marked("S7", tag('ADDRESS "VW10"')),
      marked("S7", tag('DATA_TYPE "DTL"')),
      marked("AB", block("ALLEN_BRADLEY_CONFIG", "DEVICE_FAMILY 3"), tag('ADDRESS "N7:0"')),
      marked("OPCUA", tag('ADDRESS "Speed"', 'ADDRESS_TYPE "PATH"')),
      marked("BACNET", tag('DATA_TYPE "ENUMERATED"')),
      marked("FEDERATION", block("FEDERATION_CONFIG", "DATA_LANE true")),
      marked("LLM", block("LLM_CONFIG", 'PROVIDER "mistral"')),
      marked("S7", block("EVENT Read", 'QUERY "{operation: READ, address: DB9.DBD0}"')),
      marked("MYSQL", block("SQL_CONFIG", 'PORT "main" 1')),
      marked("MYSQL", 'STORE Archive WITH TABLE_NAME "t"'),
    ),
    message: "the `ADDRESS` of `Speed`",
  },
  "is quiet on routes that it knows whole": together(
    route("S7", block("S7_CONFIG", 'IP GET ENV "PLC"'), tag('ADDRESS "DB1.DBW0"', 'DATA_TYPE "int"')),
    route("S7", tag('ADDRESS "Tank.Level"', 'DATA_TYPE "NUMBER"')),
    route("MCP", block("MCP_CONFIG", 'SERVER_ENV "A" GET SECRET "A"')),
    route("REST_API", block("EVENT Ask", "EVERY 1 HOUR", 'HEADERS\n    ADD "Accept" "text/plain"')),
    route("OPCUA", block("EVENT Read", `QUERY '{"operation": "READ", "node_id": "ns=4;i=31", "data_type": "UINT32"}'`)),
  ),
  "names an unknown method": {
    text: publishing("«Tidy»", "PAYLOAD.UPPER.PAD_LEFT(4)", "TIMESTAMP.TODAY"),
    message: "`PAD_LEFT` and the method or member `TODAY`",
  },
  "knows the other words after a dot": publishing(
    "Tidy",
    "PAYLOAD.grams.ROUND(1).TO.STRING",
    'PAYLOAD."ID"',
    "PAYLOAD.JSON.ID",
    "TIMESTAMP.NOW.YEAR",
    "KilnServer.CONNECTED",
  ),
  "knows the statement that deletes a member": action("Tidy", 'TOPIC "a"', "ticket.JSON.note.DELETE"),
  "names the settings of an agent": {
    text: 'DEFINE AGENT «Helper»\n    USES LLM ROUTE Llm\n    WITH DEFAULT_USER "a"\n    ADD TOOL "read_mqtt"',
    message: "the key `DEFAULT_USER` and the block `TOOL`",
  },
  "names the bodies that have no grammar": together(
    'DEFINE THEME «Night»\n    SET PRIMARY WITH "#112233"',
    'DEFINE PANEL «Board»\n    WITH TITLE "Cellar"',
    "DEFINE VISU «Old»\n    ADD SCREEN Main",
    "DEFINE THEME Day EXTENDS Night",
    "DEFINE PANEL Empty\n    WITH VISIBILITY PUBLIC",
  ),
  "names a clause that nothing gives a value": { text: silo("«Warn»"), message: "a placeholder in it has no value" },
  "is quiet once an instance does": `${silo("Warn")}\n\nDEFINE THING east OF Silo\n    WITH PARAM full_at 90`,
  "reports a child once, on its clause": {
    text: lot`
      DEFINE THING TEMPLATE Cell
          WITH ROUTE «Link» WITH TYPE GRPC
              ADD GRPC_CONFIG
                  WITH ADDRESS "{{thing}}.example"

      DEFINE THING east OF Cell

      DEFINE THING west OF Cell`,
    message: "In `Link`",
  },
  "names a template that is out of sight": {
    text: "DEFINE THING «east» OF Silo",
    extent: "fragment",
    message: "`Silo`",
  },
  "leaves it to another rule in a whole project": "DEFINE THING east OF Silo",
  "adds nothing to a syntax error": { text: route("SNMP", block("SNMP_CONFIG", "IP = 1")), isBroken: true },
});

test("the methods that lint knows are those that the runtime runs", () => {
  expect(new Set(METHODS.keys())).toEqual(METHOD_NAMES);
});
