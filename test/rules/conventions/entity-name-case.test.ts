import entityNameCase from "../../../rules/conventions/entity-name-case.js";
import { action, together } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

testRule(entityNameCase, {
  "renames the references too": {
    text: together(
      "DEFINE MODEL «oven_state»",
      "DEFINE MODEL Kiln FROM oven_state",
      action('PUBLISH MODEL oven_state TO "o" WITH', "    a = 1"),
    ),
    fixed: together(
      "DEFINE MODEL OvenState",
      "DEFINE MODEL Kiln FROM OvenState",
      action('PUBLISH MODEL OvenState TO "o" WITH', "    a = 1"),
    ),
  },
  "renames a route in other files, and in equal copies": {
    text: action('CALL MCP "ERP_TOOLS.find"', 'TRIGGER "ERP_TOOLS" TO 1 FOR "Save"'),
    files: { "a.lot": "DEFINE ROUTE «ERP_TOOLS» WITH TYPE MCP", "b.lot": "DEFINE ROUTE «ERP_TOOLS» WITH TYPE MCP" },
    fixed: action('CALL MCP "ErpTools.find"', 'TRIGGER "ErpTools" TO 1 FOR "Save"'),
  },
  "keeps an acronym": { text: "DEFINE MODEL «OPC_server2»", help: "`OPCServer2`" },
  "gives a name to only one of two that want it": {
    text: together("DEFINE MODEL «oven_state»", "DEFINE MODEL «ovenState»"),
    fixed: together("DEFINE MODEL oven_state", "DEFINE MODEL OvenState"),
  },
  "offers no fix that a broken definition would miss": {
    text: "DEFINE MODEL «oven»",
    files: { "a.lot": action("PUBLISH MODEL oven TO TO") },
    fixed: "DEFINE MODEL oven",
  },
  "has no spelling for a name of digits": { text: "DEFINE MODEL «_1»", fixed: "DEFINE MODEL _1" },
  "takes acronyms and digits": together("DEFINE MODEL PLC1", "DEFINE MODEL S7Line1"),
  "leaves panels alone": "DEFINE PANEL oven_panel",
});
