import { syntaxErrorOf } from "../../src/syntax/python/syntax-error.js";
import { defineRule } from "../define-rule.js";

export default defineRule({
  id: "python-syntax",
  severity: "warning",
  summary: "A Python script has a syntax error.",
  why:
    "The broker refuses the script, and every `CALL PYTHON` of it fails. Only the first error is shown. It is a " +
    "warning because `lot` reads the script without Python, and does not find all that Python does.",
  examples: {
    language: "python",
    bad: "# Script Name: Packing\ndef label(code)\n    return code.upper()",
    good: "# Script Name: Packing\ndef label(code):\n    return code.upper()",
  },
  check({ cell, report }) {
    const error = cell.language === "python" ? syntaxErrorOf(cell) : undefined;
    if (error) report(error);
  },
});
