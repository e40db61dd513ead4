import pythonScriptName from "../../../rules/notebook/python-script-name.js";
import { testRule } from "../../support/test-rule.js";

const python = (text) => ({ text, language: "python" as const });

testRule(pythonScriptName, {
  "marks a script without a header": { ...python("«x = 1»\ny = 2"), severity: "error" },
  "marks a header past line 10": python(`«x = 1»${"\n".repeat(10)}# Script Name: Units`),
  "spells a name that is no identifier": {
    ...python("# Script Name: «unit tools.py»\nx = 1"),
    severity: "error",
    help: "`UnitTools`",
  },
  "marks an empty name": python("«# Script Name:»\nx = 1"),
  "moves a later header up": {
    ...python("import math\n«# script name: Units»\nx = 1"),
    severity: "warning",
    fixed: "# script name: Units\nimport math\nx = 1",
  },
  "does not move it above a #! line": {
    ...python("#!python\n«# Script Name: Units»\nx = 1"),
    fixed: "#!python\n# Script Name: Units\nx = 1",
  },
  "does not take it out of a docstring": {
    ...python('"""\n«# Script Name: Units»\n"""'),
    fixed: '"""\n# Script Name: Units\n"""',
  },
  "softens a cell that has the name as a property": {
    text: "",
    files: { "a.lotnb": JSON.stringify([{ kind: 2, language: "python", value: "«x = 1»", scriptName: "Units" }]) },
    severity: "warning",
    help: "Units",
  },
  "takes a cell of comments": python("# to do\n\n  # more"),
});
