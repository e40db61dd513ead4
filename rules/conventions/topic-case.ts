import { replace } from "../../src/base/edit.js";
import { groupBy } from "../../src/base/group-by.js";
import { asCode, listed } from "../../src/base/text.js";
import type { Project } from "../../src/project/project.js";
import { topicIndexOf } from "../../src/project/topics/topic-index.js";
import { piecesOf, type TopicUse } from "../../src/project/topics/topic-use.js";
import { topicUsesOf } from "../../src/project/topics/topic-uses.js";
import { positionIn } from "../../src/source/diagnostic-at.js";
import { defineRule } from "../define-rule.js";
import { heartbeat } from "../examples.js";
import { isExternal } from "../queries/topics/namespaces.js";
import { judged } from "../queries/nodes.js";

export default defineRule({
  id: "topic-case",
  severity: "warning",
  summary: "A topic level has a capital letter or a space.",
  why:
    "Topics are case-sensitive, and a subscriber with another spelling gets nothing and no error. For a topic that " +
    "is only read the finding is advice, since a device may have chosen the name: list those in `externalTopics`.",
  fix: "unsafe",
  options: { allowHyphen: { default: true, description: "Whether a level may hold `-`." } },
  examples: {
    bad: heartbeat({ topic: "system/PackingLine/heartbeat" }),
    good: heartbeat({ topic: "system/packing_line/heartbeat" }),
  },
  check({ cell, definitions, options, project, report }) {
    const offence = options.allowHyphen ? /[\p{Lu} ]/u : /[\p{Lu} -]/u;
    const respell = (level: string): string => respelled(level, options.allowHyphen);
    for (const definition of judged(definitions)) {
      const offending = topicUsesOf(project, definition).filter((use) => offence.test(use.text));
      if (offending.length === 0) continue;
      const pieces = offending
        .filter((use) => !/^(?:\$|spBv1\.0\/)/.test(use.text) && !isExternal(project, use))
        .flatMap((use) => piecesOf(use).map((piece) => ({ ...piece, use })))
        .filter(({ text }) => offence.test(text) && !text.includes("\\"))
        .sort((a, b) => a.span.start - b.span.start);
      const levels = groupBy(pieces, ({ text }) => text).values();
      for (const onLine of groupBy(levels, ([first]) => positionIn(cell, first.span.start).line).values()) {
        const mentions = onLine.flat();
        const isWritten = mentions.some(({ use }) => use.role === "write");
        const ours = mentions.filter(({ use }) => isOurs(project, use));
        const edits = new Map(ours.map(({ span, text }) => [span.start, replace(span, respell(text))]));
        const names = onLine.map(([{ text }]) => text);
        const subject = names.length === 1 ? `level ${quoted(names)} is` : `levels ${quoted(names)} are`;
        const advice = `Write ${quoted(names.map(respell))}`;
        report({
          span: onLine[0][0].span,
          severity: isWritten ? undefined : "info",
          message: `The topic ${subject} not in snake_case.`,
          help: isWritten ? `${advice}.` : `${advice}, or list the topic in \`externalTopics\` if others own it.`,
          fix: edits.size > 0 ? { safety: "unsafe", edits: [...edits.values()] } : undefined,
        });
      }
    }
  },
});

/** Renaming a topic that only a device publishes would cut the definition off from it. */
function isOurs(project: Project, { role, pattern }: TopicUse): boolean {
  return role === "write" || topicIndexOf(project).writes.overlapping(pattern).length > 0;
}

function quoted(levels: readonly string[]): string {
  return listed(asCode(levels));
}

function respelled(level: string, allowHyphen: boolean): string {
  return level
    .replace(/(?<=\p{Ll})(?=\p{Lu})|(?<=[\p{Lu}\d])(?=\p{Lu}\p{Ll})/gu, "_")
    .replace(allowHyphen ? / +/g : /[ -]+/g, "_")
    .toLowerCase();
}
