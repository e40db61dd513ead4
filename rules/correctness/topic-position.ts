import { lot } from "../../src/base/dedent.js";
import type { Span } from "../../src/base/span.js";
import { counted } from "../../src/base/text.js";
import { placeholdersIn } from "../../src/language/literals/placeholder.js";
import { blocksOfType } from "../../src/project/routes/route-types.js";
import { findExpressions } from "../../src/syntax/tree/find.js";
import { settingOf, textOf } from "../../src/syntax/tree/settings.js";
import type { Definition, Route } from "../../src/syntax/tree/tree.js";
import { defineRule, type Finding } from "../define-rule.js";
import { messageFiltersOf } from "../queries/actions/triggers.js";
import { judged } from "../queries/nodes.js";

export default defineRule({
  id: "topic-position",
  severity: "error",
  summary: "`TOPIC POSITION` or `{topic.n}` names a level that the topic does not have.",
  why:
    "All levels count, from 1, and any other position gives empty text. Older samples count from 0, so an action " +
    "that reads a fixed level and leaves a `+` unread gets a warning.",
  needsContext: true,
  examples: { bad: readingLevel(4), good: readingLevel(2) },
  check({ cell, definitions, report }) {
    // How many levels `{{path}}` has is not known until something uses the template.
    if (cell.expanded?.expansion.root.isTemplate) return;
    for (const definition of judged(definitions)) {
      if (definition.kind === "route") placeholderFindings(definition).forEach(report);
      const uses = findExpressions(definition, "topic-position");
      if (uses.length === 0) continue;
      const filters = filtersOf(definition);
      if (definition.kind === "action" && filters.length === 0) continue;

      const longest = longestOf(filters);
      const read = new Set(uses.map(({ position }) => position.value));
      const levels = definition.kind === "action" && filters.length === 1 ? (filters[0]?.split("/") ?? []) : [];
      const unread = levels.findIndex((level, index) => level === "+" && !read.has(index + 1)) + 1;
      for (const { span, position } of uses) {
        const written = `TOPIC POSITION ${position.value}`;
        const level = levels[position.value - 1];
        const finding = outOfRange(span, written, position.value, longest);
        if (finding) report(finding);
        else if (unread > 0 && level !== undefined && level !== "+" && level !== "#") {
          report({
            span,
            severity: "warning",
            message: `\`${written}\` is always \`${level}\`, and nothing reads the \`+\` at position ${unread}.`,
            help: `All levels count, from 1. Did you mean \`TOPIC POSITION ${unread}\`?`,
          });
        }
      }
    }
  },
});

function filtersOf(definition: Definition): string[] {
  if (definition.kind === "action") return messageFiltersOf(definition).map(({ text }) => text);
  return definition.kind === "rule" && definition.topic ? [definition.topic.text] : [];
}

/** The filter that allows the most levels. */
function longestOf(filters: readonly string[]): string | undefined {
  return filters.toSorted((a, b) => mostLevelsOf(b) - mostLevelsOf(a))[0];
}

function mostLevelsOf(filter: string): number {
  return filter.includes("#") ? Number.MAX_VALUE : filter.split("/").length;
}

function outOfRange(span: Span, written: string, position: number, filter: string | undefined): Finding | undefined {
  if (position === 0) return { span, message: `\`${written}\` is always empty.`, help: "Count the levels from 1." };
  if (!Number.isInteger(position))
    return { span, message: `\`${written}\` names no level.`, help: "Write a whole number, from 1." };
  if (filter === undefined || position <= mostLevelsOf(filter)) return undefined;
  const count = mostLevelsOf(filter);
  return {
    span,
    message: `\`${written}\` is always empty: \`${filter}\` has only ${counted(count, "level")}.`,
    help: `Count the levels from 1; the last is ${count}.`,
  };
}

function placeholderFindings(route: Route): Finding[] {
  return blocksOfType(route, "EVENT").flatMap((event) => {
    const filter = textOf(settingOf(event, "SOURCE_TOPIC")?.value);
    return placeholdersIn(event).flatMap(({ text, span }) => {
      const digits = /^topic\.(\d+)$/.exec(text)?.[1];
      const place = { start: span.start - 1, end: span.end + 1 };
      return (digits && outOfRange(place, `{${text}}`, Number(digits), filter)) || [];
    });
  });
}

function readingLevel(position: number): string {
  return lot`
    DEFINE ACTION ForwardDoor
    ON TOPIC "sensors/+/door" DO
        PUBLISH TOPIC "processed/doors/" + TOPIC POSITION ${position} WITH PAYLOAD`;
}
