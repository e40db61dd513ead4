import pythonCommentMarker from "../../../rules/notebook/python-comment-marker.js";
import { testRule } from "../../support/test-rule.js";

const HEADER = "# Script Name: Packing\n";
const script = (text) => ({ text: HEADER + text, language: "python" as const });

testRule(pythonCommentMarker, {
  "floors with one import": {
    ...script('"""Boxes."""\na = b * 2 «//» c + 1\nd = -e «//» f // g'),
    severity: "error",
    fixed: `${HEADER}"""Boxes."""\nimport math\na = math.floor(b * 2 / c) + 1\nd = math.floor(math.floor(-e / f) / g)`,
  },
  "floors an update": {
    ...script("import math\na «//»= b + 1"),
    fixed: `${HEADER}import math\na = math.floor(a / (b + 1))`,
  },
  "marks the other marker in code": { ...script("«/*» note */"), severity: "error" },
  "softens two minus signs": { ...script("a = b «--» c"), severity: "warning", fixed: `${HEADER}a = b - - c` },
  "softens a comment": { ...script("# reads logs«/*».txt"), severity: "warning" },
  "puts a string in double quotes": {
    ...script("a = f'opc.tcp:«//»{host}'"),
    severity: "warning",
    fixed: `${HEADER}a = f"opc.tcp://{host}"`,
  },
  "softens a docstring": { ...script('"""Boxes «--» and\nsacks."""'), severity: "warning" },
  "takes plain double quotes": script('a = "http://b/* -- " + f"{c // 2} {d[\'//\']}"'),
  "takes the markers that only cut a comment": script("a = 1  # b // c -- d\nb = a--1"),
});
