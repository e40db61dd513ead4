import fieldNameCase from "../../../rules/conventions/field-name-case.js";
import { action, definition, together } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

const withField = (model, field) => definition(`DEFINE MODEL ${model}`, `ADD "${field}"`);

function family(declared) {
  const name = declared.replace(/[«»]/g, "");
  return together(
    definition("DEFINE MODEL Sack", `ADD DOUBLE "${declared}"`, `ADD DOUBLE "half" WITH ${name} / 2`),
    definition("DEFINE MODEL BigSack FROM Sack", `ADD BOOL "is_heavy" WITH {${name}} > 9`),
    definition("DEFINE MODEL Pallet", 'ADD Sack "top"'),
    action(
      'PUBLISH MODEL BigSack TO "s" WITH',
      `    ${name} = 1`,
      'PUBLISH MODEL Pallet TO "p" WITH',
      `    top.${name} = 1`,
      'PUBLISH MODEL Other TO "o" WITH',
      "    netWeight = 1",
    ),
  );
}

testRule(fieldNameCase, {
  "renames the field in its family, and where that is published": {
    text: family("«netWeight»"),
    fixed: family("net_weight"),
  },
  "offers no fix for a field that is a column of a table": {
    text: definition("DEFINE MODEL Sack", 'ADD "«netWeight»"', 'STORE IN "Log"'),
    fixed: definition("DEFINE MODEL Sack", 'ADD "netWeight"', 'STORE IN "Log"'),
  },
  "names the spelling of another model": {
    text: definition("DEFINE MODEL Sack", 'ADD "«BATCHID»"'),
    files: { "a.lot": definition("DEFINE MODEL Pallet", 'ADD "batch_id"') },
    help: "`batch_id`, as `Pallet` does (a.lot:1)",
  },
  "holds later models to the first spelling": {
    text: together(withField("A", "batch_id"), withField("B", "«batchid»"), withField("C", "batch_id")),
    fixed: together(withField("A", "batch_id"), withField("B", "batch_id"), withField("C", "batch_id")),
  },
  "renames a nested field": {
    text: definition("DEFINE MODEL Sack", 'ADD OBJECT "size"', '    ADD "«Net Weight»"'),
    fixed: definition("DEFINE MODEL Sack", 'ADD OBJECT "size"', '    ADD "net_weight"'),
  },
  "takes two spellings in one model": definition("DEFINE MODEL Sack", 'ADD "set_up"', 'ADD "setup"'),
  "takes an underscore between digits": together(withField("A", "valve1_2"), withField("B", "valve12")),
  "leaves assignments alone": action('PUBLISH MODEL Sack TO "s" WITH', "    netWeight = 1"),
});
