import { expect, test } from "@jest/globals";
import { cellOfText } from "../../src/source/diagnostic-at.js";
import { glanceAt } from "../../src/syntax/python-glance.js";

test.each([
  ["a formula", "def f(a, b):\n    return a + b", 2, true],
  ["types, a last comma and CRLF", "def f(\r\n  a: float,  # bar, (abs)\r\n) -> float:\r\n    return 1.5 * a", 1, true],
  ["a docstring before a formula", 'def f():\n    r"""See a.b"""\n    # x.y\n    return "a.b"', 0, true],
  ["a formula on a continued line", "def f(a): \\\n    return a * 2", 1, true],
  ["a later async def", "def f(a):\n    pass\nasync def f(a, b):\n    pass", 2, false],
  ["a library", "def f(a): return math.sqrt(a)", 1, false],
  ["two statements", "def f(a):\n    returned = a\n    return returned", 1, false],
  ["a default", "def f(a, b=(1, 2)):\n    pass", undefined, true],
  ["the later of two", "def f(a):\n    pass\ndef f(*all):\n    pass", undefined, true],
])("a glance at %s", (_name, text, parameterCount, mayBeFormula) => {
  expect(glanceAt(cellOfText("script.py", text, "python")).get("f")).toEqual({ parameterCount, mayBeFormula });
});

test("a def in a string, a comment or a class is none", () => {
  const text = '"""\ndef f(a):\n"""\n# def g(a):\nclass C:\n    def h(a): pass';
  expect([...glanceAt(cellOfText("script.py", text, "python"))]).toEqual([]);
});
