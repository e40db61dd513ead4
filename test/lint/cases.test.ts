import { describe, expect, test } from "@jest/globals";
import { conventions } from "../../rules/conventions/index.js";
import { RULES } from "../../rules/index.js";
import { lintProject } from "../../src/lint/lint-project.js";
import { CASES } from "../support/cases.js";
import { notebook } from "../support/folder.js";
import { projectOfTexts } from "../support/project.js";

const STYLE_RULES = new Set(conventions.rules.map(({ id }) => id).filter((id) => id !== "unconfirmed-syntax"));

test("there are cases of all six kinds, and of no other", () => {
  expect(new Set(CASES.map(({ kind }) => kind))).toEqual(
    new Set(["accept", "reject", "flags", "quiet", "caught", "clean"]),
  );
});

describe.each(CASES)("$id", ({ kind, rule, broker, line, source }) => {
  const lint = (name: string, text: string) =>
    lintProject(projectOfTexts({ [name]: text }, { brokerVersion: broker }, broker ? "declared" : "undeclared"));

  test("holds", () => {
    const found = lint("main.lot", source);
    const linesOf = (id?: string) => found.filter((each) => each.rule === id).map((each) => each.line);
    expect(found.filter((each) => each.rule === "internal-error").map(({ message }) => message)).toEqual([]);
    if (kind === "reject") return expect(linesOf("syntax")[0]).toBe(line);
    // In a Thing, the mistake that is to be caught may be one of syntax.
    if (kind !== "caught" || !source.includes("DEFINE THING")) expect(linesOf("syntax")).toEqual([]);
    if (kind === "accept") return;
    const faults = found.filter((each) => each.severity !== "info" && !STYLE_RULES.has(each.rule));
    if (kind === "caught") return expect(faults.map((each) => each.line)).toContain(line);
    if (kind === "clean") return expect(faults).toEqual([]);
    expect(RULES.map(({ id }) => id)).toContain(rule);
    if (kind === "flags") expect(linesOf(rule)).toContain(line);
    else expect(linesOf(rule)).toEqual([]);
  });

  test("has the same findings with CRLF, in a notebook and in Markdown", () => {
    const places = (name: string, text: string) =>
      lint(name, text)
        .filter((each) => each.rule !== "notebook-cell")
        .map((each) => `${each.line}:${each.column} ${each.severity} ${each.rule} ${each.fix?.safety}`);
    const expected = places("main.lot", source);
    expect(places("main.lot", source.replaceAll("\n", "\r\n"))).toEqual(expected);
    expect(places("main.lotnb", notebook(source))).toEqual(expected);
    expect(places("main.lotnb.md", `# Plant\n\n\`\`\`lot\n${source}\`\`\`\n`)).toEqual(expected);
  });
});
