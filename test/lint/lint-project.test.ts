import { resolve } from "node:path";
import { describe, expect, test } from "@jest/globals";
import { defineRule, type LintRule } from "../../rules/define-rule.js";
import { lintProject } from "../../src/lint/lint-project.js";
import { checkRuleSettings } from "../../src/lint/rule-settings.js";
import { entriesNamed } from "../../src/project/lookup.js";
import { displayPath } from "../../src/workspace/display-path.js";
import { notebook } from "../support/folder.js";
import { action, callable, ruleFinding } from "../support/probe-rules.js";
import { projectOfTexts } from "../support/project.js";

const seven = ruleFinding("seven", /\b7\b/g);
const SET = 'SET "a" WITH 7';
const config = (settings: object) => ({ "lot.config.json": JSON.stringify(settings, undefined, 2) });
const lint = (texts: Record<string, string>, ...rules: LintRule[]) =>
  lintProject(projectOfTexts(texts), { rules: rules.length > 0 ? rules : [seven] });
const places = (...given: Parameters<typeof lint>) =>
  lint(...given).map(({ file, line, rule }) => `${displayPath(file)}:${line} ${rule}`);

test("a definition with a syntax error has its other lines linted, like its neighbour", () => {
  const found = lint({ "a.lot": action("A", SET, "PUBLISH") + action("B", SET) });
  expect(found).toMatchObject([
    { rule: "seven", line: 3, definition: "action/A" },
    { rule: "syntax", line: 4, definition: "action/A" },
    { rule: "seven", line: 7, definition: "action/B" },
  ]);
});

describe("equal copies", () => {
  const twins = (text: string, twin = text) => ({ "a.lot": `-- %%\n${twin}`, "a.lotnb": notebook(text) });

  test("show a finding once, in the notebook", () => {
    expect(places(twins(action("A", SET, SET)))).toEqual(["a.lotnb:3 seven", "a.lotnb:4 seven"]);
    expect(places({ "a.lot": action("A", SET), "b.lot": action("A", SET) })).toEqual(["a.lot:3 seven"]);
  });

  test("keep what a comment silences in only one of them", () => {
    const silenced = action("A", `${SET} -- lot-disable-line seven`);
    expect(places(twins(silenced, action("A", SET)))).toEqual(["a.lot:4 seven"]);
    expect(places(twins(silenced))).toEqual([]);
  });

  test("keep the severity that an override gives to only one of them", () => {
    const strict = config({ overrides: [{ files: ["*.lot"], rules: { seven: "error" } }] });
    const found = lint({ ...strict, ...twins(action("A", SET)) });
    expect(found.map(({ severity }) => severity)).toEqual(["error", "warning"]);
  });

  test.each([
    ["entity-name-case", action("send_tick"), 1],
    ["repeated-call", action("SendTwice", "CALL ACTION Tick", "CALL ACTION Tick"), 4],
    ["publish-loop", 'DEFINE ACTION Echo\nON TOPIC "a/b" DO\n    PUBLISH TOPIC "a/b" WITH 1', 3],
    ["undefined-reference", callable("Recur", "CALL ACTION Recur"), 3],
    ["sys-unprotected", "DEFINE RULE Shut WITH PRIORITY 100 FOR Connect\n    DENY", 1],
    ["duplicate-name", callable("Tick", 'PUBLISH TOPIC "system/other" WITH 2'), 1],
  ])("show %s once together, and each when it is asked for alone", (id, text, line) => {
    const project = projectOfTexts({ "0.lot": callable("Tick"), ...twins(text) });
    const placesIn = (...names: string[]) =>
      lintProject(project, { files: new Set(names.map((name) => resolve(name))) })
        .filter(({ rule }) => rule === id)
        .map((found) => `${displayPath(found.file)}:${found.line}`);
    expect(placesIn("a.lot", "a.lotnb")).toEqual([`a.lotnb:${line}`]);
    expect(placesIn("a.lotnb")).toEqual([`a.lotnb:${line}`]);
    expect(placesIn("a.lot")).toEqual([`a.lot:${line + 1}`]);
  });
});

test("a rule that throws fails the run, and hides no other finding", () => {
  const faulty = ruleFinding("faulty", /A/g, () => JSON.parse("{"));
  expect(lint({ "a.lot": action("A", SET) }, faulty, seven)).toMatchObject([
    { rule: "internal-error", severity: "error", message: expect.stringContaining("`faulty`") },
    { rule: "seven" },
  ]);
});

describe("severities", () => {
  const digits = ruleFinding("digit", /[78]/g, (_, digit) => (digit === "7" ? { severity: "info" } : {}));
  const severities = (texts: Record<string, string>) => lint(texts, digits).map(({ severity }) => severity);

  test("of two findings on a line the more severe is kept", () => {
    expect(severities({ "a.lot": action("A", `${SET} + 8 + 7`) })).toEqual(["warning"]);
  });

  test("the user's wins over a clause's, and a later override over an earlier", () => {
    const overrides = [
      { files: ["old/**"], rules: { digit: "off" } },
      { files: ["old/c.lot"], rules: { digit: "warning" } },
    ];
    const files = { "a.lot": action("A", SET), "old/b.lot": action("B", SET), "old/c.lot": action("C", SET) };
    expect(severities({ ...files, ...config({ rules: { digit: "error" }, overrides }) })).toEqual(["error", "warning"]);
  });

  test("options alone leave the severities as they are", () => {
    expect(severities({ "a.lot": action("A", SET), ...config({ rules: { digit: {} } }) })).toEqual(["info"]);
  });
});

describe("suppressions", () => {
  const linesOf = (...statements: string[]) => lint({ "a.lot": action("A", ...statements) }).map(({ line }) => line);

  test.each([
    [["-- lot-disable-next-line other, seven -- a reason", SET, SET], [5]],
    [["// lot-disable-next-line seven", "-- lot-disable-next-line other", SET, SET], [6]],
    [
      [SET, `${SET} /* lot-disable-line seven */`, SET],
      [3, 5],
    ],
    [[SET, "-- lot-disable seven", SET, SET], [3]],
    [["-- lot-disable-next-line other -- not seven", SET], [4]],
    [["-- lot-disable-next-line", SET], [4]],
    [['SET "b" WITH "-- lot-disable seven"', SET], [4]],
    [["-- lot-disable syntax", "PUBLISH"], [4]],
  ])("%j leaves lines %j", (statements, lines) => {
    expect(linesOf(...statements)).toEqual(lines);
  });

  test("lot-disable ends with its cell, in a notebook and in the .lot made from it", () => {
    const cells = [action("A", "-- lot-disable seven", SET), action("B", SET)];
    expect(lint({ "a.lotnb": notebook(...cells) })).toMatchObject([{ cell: 2, line: 3 }]);
    expect(lint({ "a.lot": cells.map((cell) => `-- %%\n${cell}`).join("") })).toMatchObject([{ line: 9 }]);
  });

  test("Python and Markdown have them in their own comments", () => {
    const python = "# Script Name: A\na = 7  # lot-disable-line seven\nb = 7";
    const markdown = "<!-- lot-disable-next-line seven -->\n7\n7";
    expect(places({ "a.py": python, "b.md": markdown })).toEqual(["a.py:3 seven", "b.md:3 seven"]);
  });
});

describe("Markdown", () => {
  test("a lot fence that starts with DEFINE is linted on its own, at the lines of the file", () => {
    const fenced = (text: string, margin = "") => `\`\`\`lot\n${text}\`\`\`\n`.replace(/^(?=.)/gm, margin);
    const guide = `${fenced(action("A", "PUBLISH"))}${fenced("ON TOPIC\n")}- item\n${fenced(action("A", "?"), "  ")}`;
    expect(lint({ "guide.md": guide })).toMatchObject([
      { rule: "syntax", line: 4, fileLine: 4 },
      { rule: "syntax", line: 13, fileLine: 13, column: 7 },
    ]);
    expect(projectOfTexts({ "guide.md": guide }).entries).toEqual([]);
  });

  test("AGENTS.md and CLAUDE.md are checked for credentials and nothing else", () => {
    const credential = ruleFinding("hardcoded-credential", /pwd=/g);
    const texts = { "AGENTS.md": "7\npwd=x", "CLAUDE.md": "7\n```lot\nDEFINE\n```\n" };
    expect(places(texts, seven, credential)).toEqual(["AGENTS.md:2 hardcoded-credential"]);
  });
});

describe("targets", () => {
  const once = defineRule({
    ...seven,
    id: "once",
    check({ cell, project, report }) {
      const start = cell.text.indexOf("Scale");
      const count = entriesNamed(project, "action", "Scale").length;
      if (start !== -1 && count !== 1) report({ span: { start, end: start + 5 }, message: `There are ${count}.` });
    },
  });
  const target = (folder: string) => ({ url: "mqtt://127.0.0.1", include: ["common/**", `${folder}/**`] });
  const base = {
    ...config({ targets: { depot: target("depot"), mill: target("mill") } }),
    "common/a.lot": action("A", "CALL ACTION Scale", SET),
    "depot/scale.lot": callable("Scale", 'SET "a" WITH 1'),
  };

  test("each may have its own definition of a name, and a finding that they share shows once", () => {
    const texts = { ...base, "mill/scale.lot": callable("Scale", 'SET "a" WITH 2') };
    expect(places(texts, once, seven)).toEqual(["common/a.lot:4 seven"]);
  });

  test("a finding that only one has names it", () => {
    expect(lint(base, once).map(({ message }) => message)).toEqual([
      "There are 0. This goes by the files of target `mill`.",
    ]);
  });

  test("a file that none takes is linted too", () => {
    expect(places({ ...base, "rig.lot": action("Rig", SET) })).toEqual(["common/a.lot:4 seven", "rig.lot:3 seven"]);
  });
});

describe("rule settings", () => {
  const options = { most: { default: 1, description: "" }, words: { default: [], description: "" } };
  const check = (settings: object) => () =>
    checkRuleSettings(projectOfTexts(config(settings)).settings, [{ ...seven, options }]);

  test.each([
    [{ rules: { sevn: "off" } }, "lot.config.json:3: No rule is named `sevn`."],
    [{ rules: { syntax: "off" } }, "lot.config.json:3: `syntax` has no settings"],
    [
      { rules: { seven: { least: 1 } } },
      ":4: Option `least` of `seven` does not exist. The rule has `most` and `words`.",
    ],
    [{ rules: { seven: ["error", { most: "2" }] } }, ":6: Option `most` of `seven` must be a number."],
    [
      { overrides: [{ files: [], rules: { seven: { words: [1] } } }] },
      ":7: Option `words` of `seven` must hold only strings.",
    ],
  ])("%j is refused", (settings, message) => {
    expect(check(settings)).toThrow(message);
  });
});
