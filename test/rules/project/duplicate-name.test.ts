import duplicateName from "../../../rules/project/duplicate-name.js";
import { action, block, model, route, together } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const tick = (name: string, value = 1) => action(name, "START", `PUBLISH TOPIC "a" WITH ${value}`);

testRule(duplicateName, {
  "is an error across the files of a declared project": {
    text: tick("«Tick»"),
    files: { "a.lot": tick("Tick", 2) },
    severity: "error",
    message: "a.lot:1",
  },
  "is softened across the files of a bare folder": {
    text: tick("«Tick»"),
    files: { "a.lot": tick("Tick", 2) },
    extent: "undeclared",
    severity: "warning",
  },
  "takes equal copies in different files": { text: tick("Tick"), files: { "a.lot": tick("Tick") } },
  "reports equal copies in one file": {
    text: together(tick("Tick"), tick("«Tick»")),
    files: { "a.lot": tick("Tick") },
    extent: "undeclared",
    severity: "error",
  },
  "counts the name of a broken definition": {
    text: tick("«Tick»"),
    files: { "a.lot": "DEFINE ACTION Tick\nON START\n    x" },
  },
  "takes routes and agents as one kind": together(route("LLM"), "DEFINE AGENT «Plant»\n    USES LLM ROUTE Other"),
  "reports two scripts": {
    text: tick("Tick"),
    files: { "a.py": "# Script Name: Flow\nx = 1", "b.py": "«# Script Name: Flow»\nx = 2" },
  },
  "is case-sensitive": together(tick("Tick"), tick("TICK")),
  "reports a repeated field": model("M", 'INT "a"', 'INT "«a»"'),
  "takes a field that is inherited or nested": together(
    model("M", 'INT "a"', 'OBJECT "o"\n    ADD INT "a"'),
    model("N FROM M", 'STRING "a"'),
  ),
  "reports a repeated input": 'DEFINE ACTION A\nINPUT x AS INT\nINPUT «x» AS INT\nDO\n    PUBLISH TOPIC "a" WITH 1',
  "reports a repeated assignment": action(
    "A",
    "START",
    'PUBLISH MODEL M TO "a" WITH',
    "    o.a = 1",
    "    o.b = 1",
    "    «o.a» = 2",
  ),
  "reports repeated blocks, each among its own kind": route(
    "S7",
    block("EVENT A"),
    block("EVENT «A»"),
    block("MAPPING A", block("TAG T"), block("TAG «T»")),
    block("MAPPING «A»", block("TAG T")),
  ),
});
