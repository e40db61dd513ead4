import pythonSyntax from "../../../rules/notebook/python-syntax.js";
import { testRule } from "../../support/test-rule.js";

const script = (text: string, message?: string) => ({ language: "python" as const, text, message });

testRule(pythonSyntax, {
  "marks an open string": script('x = «"a»\ny = 1', "never closes"),
  "marks an open bracket": script("x = f«(»1\ny = 2", "`(` never closes"),
  "marks a bracket that closes nothing": script("x = 1«)»", "closes nothing"),
  "marks a missing colon": script("«if x > 1»\n    pass", "`:` is missing"),
  "marks an empty block": script("«def f():»\nreturn 1", "Nothing is indented"),
  "marks a stray indent": script("x = 1\n  «y = 2»", "no block starts"),
  "marks an indent that fits no block": script("if x:\n    y = 1\n  «z = 2»", "fits no block"),
  "marks tabs among spaces": script("if x:\n        y = 1\n\t«z = 2»", "fits no block"),
  "marks the print statement": script('«print »"x"', "needs brackets"),
  "marks the habits of other languages": script("if a «&&» b:\n    pass", "`&&`"),
  "marks what only the parser finds": script("x = [1 «2»]", "cannot read"),
  "finds an error after a line that the parser cannot read": script("def f():\n    yield\nx = [1 «2»]"),
  "takes the valid Python that the parser refuses": script(
    [
      "@marks[0].slow",
      "def f(*rest: *Types):",
      "    x = yield",
      "    with (a if b else c) as f, g() as self.h:",
      "        y = 1. + a[*b]",
      "    for z in *a, b: pass",
      "    match x, y:",
      "        case Point() | [] | {}:",
      "            return lambda a, /: {n := 1}",
    ].join("\n"),
  ),
  "takes strings, comments and lines that go on": script(
    `x = """it's (\n""" + '\\'' \\\n  + f"{d["a"]!r}"  # it's )\nif (x and\n  y): print (x)`,
  ),
});
