import opcuaNodeId from "../../../rules/routes/opcua-node-id.js";
import { block, route, together } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const tags = (config: string[], ...addresses: string[]) =>
  route(
    "OPCUA",
    block("OPCUA_CONFIG", ...config),
    block("MAPPING Line", ...addresses.map((address) => block("TAG A", `ADDRESS ${address}`))),
  );

testRule(opcuaNodeId, {
  "takes every kind of identifier": tags(
    [],
    '"i=2258"',
    '"ns=65535;i=4294967295"',
    String.raw`"ns=3;s=\"Tank\".\"a;b\""`,
    '"ns=1;g=0a1B2c3d-0000-1111-2222-333344445555"',
    '"ns=1;b=YQ=="',
  ),
  "reports what is no NodeId": {
    text: tags(
      [],
      '«"ns=2;s="»',
      '«"ns=2;i=x"»',
      '«"ns=65536;i=1"»',
      '«"i=4294967296"»',
      '«"ns=1;g=12"»',
      '«"NS=2;S=a"»',
      '«"ns=2;b=ABCDE"»',
      '«"ns=2;b=ABCD="»',
      "«17»",
    ),
    severity: "error",
  },
  "knows a browse path when it sees one": { text: tags([], '«"Kiln/Shell"»'), help: "USE_BROWSE_PATH" },
  "softens a namespace URI": { text: tags([], '«"nsu=urn:kiln;s=a"»'), severity: "warning" },
  "softens a NodeId among browse paths": {
    text: tags(["USE_BROWSE_PATH true"], '«"ns=2;i=1"»', '"Kiln/Shell"'),
    severity: "warning",
  },
  "says nothing of what only the broker knows": together(
    tags(['USE_BROWSE_PATH GET ENV "B"'], '"Kiln"'),
    tags([], 'GET ENV "A"', '"ns={env.NS};i=1"'),
  ),
  "leaves a tag with an address type, and servers, alone": together(
    route("OPCUA", block("MAPPING M", block("TAG A", 'ADDRESS "Kiln"', 'ADDRESS_TYPE "PATH"'))),
    route("OPCUA_SERVER", block("MAPPING M", block("TAG A", 'ADDRESS "Kiln"'))),
  ),
});
