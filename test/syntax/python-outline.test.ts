import { expect, test } from "@jest/globals";
import { cellOfText } from "../../src/source/diagnostic-at.js";
import { mayDefine, outlineOf } from "../../src/syntax/python/outline.js";

const outline = (text) => outlineOf(cellOfText("script.py", text, "python"));

test.each([
  ["def f(): pass", [], 0, false],
  ["def f(a, b=LIMIT): pass", ["a", "b"], 1, false],
  ["def f(\r\n    a: int,  # first\r\n    b: str = 'x,y',\r\n) -> str:\r\n    pass\r\n", ["a", "b"], 1, false],
  ["async def f(a, /, b, *rest, key=1, **more): pass", ["a", "b"], 2, true],
  ["def f(a, *, key=1): pass", ["a"], 1, false],
  ["def f(a, **more): pass", ["a"], 1, false],
  ["def f(a): pass\ndef f(a, b): pass", ["a", "b"], 2, false],
  ["def f(a): pass\nif __name__ == '__main__':\n    print(f(1))", ["a"], 1, false],
])("reads the signature in %j", (text, parameters, requiredCount, hasRest) => {
  expect(outline(text).functions.get("f")).toMatchObject({ parameters, requiredCount, hasRest });
});

test.each([
  "from tools import f",
  "from tools import g as f",
  "from tools import *",
  "f = lambda a: a",
  "g, f = make()",
  "@cached\ndef f(a): pass",
  "def f(a): pass\nf = wrap(f)",
  "try:\n    def f(a): pass\nexcept OSError:\n    pass",
  "class f: pass",
  "def setup():\n    global f\n    f = 1",
  "globals()['f'] = print",
  "def f(a:\n",
])("allows the name but knows no signature in %j", (text) => {
  expect(mayDefine(outline(text), "f")).toBe(true);
  expect(outline(text).functions.has("f")).toBe(false);
});

test.each([
  "",
  "def g():\n    def f(): pass",
  "class K:\n    def f(self): pass",
  '"""\ndef f(): pass\n"""',
  "# def f():",
])("knows that the name is missing in %j", (text) => {
  expect(mayDefine(outline(text), "f")).toBe(false);
});
