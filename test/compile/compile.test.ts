import { join, resolve } from "node:path";
import { describe, expect, test } from "@jest/globals";
import schema from "../../schemas/bundle.schema.json" with { type: "json" };
import { KINDS_IN_ORDER } from "../../src/base/kinds.js";
import { loadBundle } from "../../src/compile/bundle-file.js";
import { compile } from "../../src/compile/compile.js";
import { makeFolder, notebook } from "../support/folder.js";
import { action, callable } from "../support/probe-rules.js";
import { projectOfTexts } from "../support/project.js";

const bundleOf = (texts: Record<string, string>) => compile(projectOfTexts(texts));
const orderOf = (...definitions: string[]) =>
  bundleOf({ "a.lot": definitions.join("\n") }).definitions.map(({ name }) => name);
const model = (header: string, ...lines: string[]) =>
  [`DEFINE MODEL ${header}`, '    ADD INT "n"', ...lines].join("\n");
const route = (name: string) => `DEFINE ROUTE ${name} WITH TYPE POSTGRESQL\n    ADD SQL_CONFIG\n        WITH PORT 5432`;
const RULE = 'DEFINE RULE Guard WITH PRIORITY 200 FOR Publish TO TOPIC "a"\n    DENY';

describe("the order", () => {
  test("is by kind, then by need, then by place", () => {
    const definitions = [RULE, action("Fill", "CALL ACTION Weigh"), action("Tick"), callable("Weigh")];
    expect(orderOf(...definitions, model("Child FROM Base"), model("Base"), route("History"))).toEqual([
      "History",
      "Base",
      "Child",
      "Weigh",
      "Fill",
      "Tick",
      "Guard",
    ]);
  });

  describe("of an ON START action", () => {
    const on = (name, trigger, line) => `DEFINE ACTION ${name}\nON ${trigger} DO\n    ${line}`;
    const publish = (topic) => `PUBLISH TOPIC "${topic}" WITH 1`;
    const boot = on("Boot", "START", publish("system/boot"));
    const listener = (name, filter, line = 'SET "n" WITH 1') => on(name, `TOPIC "${filter}"`, line);
    const thing = (name, line) =>
      `DEFINE THING ${name}\n    WITH ACTION Hear\n    ON TOPIC "${line}" DO\n        SET "n" WITH 1`;

    test.each([
      [
        "after its listener, and before rules",
        [RULE, boot, listener("Hear", "system/+"), listener("Other", "x")],
        "Hear Boot Other Guard",
      ],
      [
        "after the listeners of its listeners and of its callees",
        [
          on("Boot", "START", "CALL ACTION Say"),
          listener("First", "a", publish("b")),
          listener("Second", "b"),
          callable("Say", publish("a")),
        ],
        "Say First Second Boot",
      ],
      [
        "after what a model passes its message on to",
        [
          boot,
          listener("Hear", "state/n"),
          'DEFINE MODEL State WITH TOPIC "state"\n    ADD INT "n" WITH TOPIC "system/boot" AS TRIGGER',
        ],
        "State Hear Boot",
      ],
      [
        "before a listener that calls it",
        [boot, listener("Caller", "system/boot", "CALL ACTION Boot"), listener("Hear", "system/boot")],
        "Hear Boot Caller",
      ],
      [
        "unchanged by a topic that is only kept",
        [on("Boot", "START", 'KEEP TOPIC "a" WITH 1'), listener("Hear", "a")],
        "Boot Hear",
      ],
      [
        "after all Things if one listens",
        [boot, thing("Yard", "system/boot"), thing("Dock", "x"), RULE],
        "Yard Dock Boot Guard",
      ],
    ])("is %s", (_, definitions, expected) => {
      expect(orderOf(...definitions).join(" ")).toBe(expected);
    });
  });

  test("puts an action that a model's error handler calls before that model", () => {
    expect(orderOf(model("Fill", "ON ERROR", "    CALL ACTION Warn"), callable("Warn"))).toEqual(["Warn", "Fill"]);
  });

  test("keeps a parent before its child where an error handler closes a cycle", () => {
    const warn = callable("Warn", 'PUBLISH MODEL Child TO "a" WITH', "    n = 1");
    expect(orderOf(model("Base", "ON ERROR", "    CALL ACTION Warn"), model("Child FROM Base"), warn)).toEqual([
      "Base",
      "Child",
      "Warn",
    ]);
  });

  test("goes by the words of a definition that does not parse, but not against a call that does", () => {
    expect(orderOf(action("Fill", "SOMEDAY CALL Weigh"), callable("Weigh"))).toEqual(["Weigh", "Fill"]);
    expect(orderOf(callable("Weigh", 'SOMEDAY "Fill"'), action("Fill", "CALL ACTION Weigh"))).toEqual([
      "Weigh",
      "Fill",
    ]);
  });

  test("has every member of a cycle once", () => {
    expect(orderOf(callable("A", "CALL ACTION B"), callable("B", "CALL ACTION A"))).toEqual(["B", "A"]);
  });

  test("holds for a chain of 10,000 calls", () => {
    const names = Array.from({ length: 10_000 }, (_, index) => `Step${index}`);
    const chain = names.map((name, index) => callable(name, `CALL ACTION Step${index + 1}`));
    expect(orderOf(...chain).join()).toBe(names.toReversed().join());
  });
});

test("an origin names file, cell and line, and of equal copies the one that was asked for", () => {
  const project = projectOfTexts({ "a.lot": action("Tick"), "b.lotnb": notebook("", `\n${action("Tick")}`) });
  expect(compile(project).definitions).toEqual([
    { kind: "action", name: "Tick", source: action("Tick").trim(), origin: { file: "a.lot", line: 1 } },
  ]);
  const [only] = compile(project, { files: new Set([resolve("b.lotnb")]) }).definitions;
  expect(only.origin).toEqual({ file: "b.lotnb", cell: 2, line: 2 });
});

test("a definition that does not parse is taken as it is written", () => {
  const text = action("Fill", "SOMEDAY ¿ 1", "LAST ~");
  expect(bundleOf({ "a.lot": text }).definitions[0].source).toBe(text.trim());
});

test("of two different definitions of one name, either file compiles alone", () => {
  const project = projectOfTexts({ "a.lot": action("Tick"), "b.lot": callable("Tick") });
  expect(() => compile(project)).toThrow("The action `Tick` is defined twice: at a.lot:1 and b.lot:1.");
  expect(compile(project, { files: new Set([resolve("b.lot")]) }).definitions).toHaveLength(1);
});

test.each([
  [{ "a.lot": `Hello\n${action("A")}` }, "The text at a.lot:1 is no definition"],
  [{ "a.lotnb": notebook(action("A"), '\nSET "a" WITH 1') }, "The text at a.lotnb, cell 2, line 2 is no definition"],
  [{ "a.lot": `${action("A")}DEFINE WIDGET W\n    X` }, "The text at a.lot:4 is no definition"],
  [{ "a.lot": `${action("A")}DEFINE ACTION\nDO` }, "The text at a.lot:4 is no definition"],
  [{ "a.lotnb": notebook({ language: "python", value: "x = 1" }) }, "The script at a.lotnb, cell 1 has no valid name"],
  [{ "a.py": "# Script Name: 2fast\nx = 1" }, "The script at a.py:1 has no valid name"],
  [{ "a.lot": action("Fill") + action("FILL") }, "for one name"],
  [{ "a.lot": `${route("Site")}\nDEFINE AGENT Site\n    USES LLM ROUTE Llm` }, "for one name"],
  [{ "a.lot": action("A", 'SET "a" WITH "x -requestUser root"') }, "holds the text -requestUser"],
])("refuses %j", (texts, message) => {
  expect(() => bundleOf(texts)).toThrow(message);
});

describe("a stored bundle", () => {
  const bundle = bundleOf({ "a.lot": action("Tick") + action("Odd", "SOMEDAY"), "b.py": "# Script Name: Flow\nx = 1" });
  const [, tick] = bundle.definitions;
  const load = (value: unknown) => loadBundle(join(makeFolder({ "b.json": JSON.stringify(value) }), "b.json"));

  test("comes back as it was", () => {
    expect(load(bundle)).toEqual(bundle);
  });

  test("may hold every kind", () => {
    expect(schema.properties.definitions.items.properties.kind.enum).toEqual(KINDS_IN_ORDER);
  });

  test.each([
    [{ format: 2, entries: [] }, "has format 2"],
    [{ format: 1 }, "definitions"],
    [{ format: 1, definitions: [tick, tick] }, "action/Tick is there twice"],
    [{ format: 1, definitions: [{ ...tick, name: "Tock" }] }, "action/Tock has a source that defines something else"],
  ])("is refused (%#)", (value, message) => {
    expect(() => load(value)).toThrow(message);
  });
});
