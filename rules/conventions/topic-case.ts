import { renamingFix } from "../../src/base/diagnostic.js";
import { groupBy } from "../../src/base/group-by.js";
import { memoize } from "../../src/base/memoize.js";
import type { RenameRequest } from "../../src/base/rename-request.js";
import { asCode, listed } from "../../src/base/text.js";
import type { Project, ProjectCell } from "../../src/project/project.js";
import { patternOfText } from "../../src/project/topics/pattern.js";
import { isExternalTopic } from "../../src/project/topics/topic-index.js";
import { piecesOf, textOfPart, type TopicUse } from "../../src/project/topics/topic-use.js";
import { topicUsesOf } from "../../src/project/topics/topic-uses.js";
import { positionIn } from "../../src/source/diagnostic-at.js";
import { defineRule } from "../define-rule.js";
import { heartbeat } from "../examples.js";
import { judged } from "../queries/nodes.js";

export default defineRule({
  id: "topic-case",
  severity: "warning",
  summary: "A topic level has a capital letter or a space.",
  why:
    "Topics are case-sensitive, and a subscriber with another spelling gets nothing and no error. For a topic that " +
    "is only read the finding is advice, since a device may have chosen the name: list those in `externalTopics`. " +
    "The fix is that of `lot rename`, and is not offered for a topic that a device or another broker shares.",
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
        .filter((use) => !/^(?:\$|spBv1\.0\/)/.test(use.text) && !isExternalTopic(project, use.pattern))
        .flatMap((use) => piecesOf(use).map((piece) => ({ ...piece, use })))
        .filter(({ text }) => !isInstanceName(project, cell, text))
        .filter(({ text }) => offence.test(text) && !text.includes("\\"))
        .sort((a, b) => a.span.start - b.span.start);
      const levels = groupBy(pieces, ({ text }) => text).values();
      for (const onLine of groupBy(levels, ([first]) => positionIn(cell, first.span.start).line).values()) {
        const mentions = onLine.flat();
        const isWritten = mentions.some(({ use }) => use.role === "write");
        const renames = mentions.flatMap(({ use, text }) => renamesOf(use, text, respell));
        const names = onLine.map(([{ text }]) => text);
        const subject = names.length === 1 ? `level ${quoted(names)} is` : `levels ${quoted(names)} are`;
        const advice = `Write ${quoted(names.map(respell))}`;
        report({
          span: onLine[0][0].span,
          severity: isWritten ? undefined : "info",
          message: `The topic ${subject} not in snake_case.`,
          help: isWritten ? `${advice}.` : `${advice}, or list the topic in \`externalTopics\` if others own it.`,
          respellings: names.map((written) => ({ written, meant: respell(written) })),
          fix: renamingFix("unsafe", ...renames),
        });
      }
    }
  },
});

/** From the widest to the narrowest: all that lies under the level, that level under any parent, and this topic alone. */
function renamesOf({ parts }: TopicUse, piece: string, respell: (level: string) => string): RenameRequest[] {
  const written = parts.findLastIndex(({ kind }) => kind !== "name") + 1;
  const levels = patternOfText(parts.slice(0, written).map(textOfPart).join("").replace(/\/#$/, "")).map(
    (level) => level ?? "+",
  );
  const index = levels.indexOf(piece);
  if (index === -1) return [];
  const upTo = levels.slice(0, index + 1);
  return [upTo, upTo.map((level, at) => (at === index ? level : "+")), levels].map((from) => ({
    kind: "topic",
    from: from.join("/"),
    to: from.with(index, respell(piece)).join("/"),
  }));
}

/** The names of Things and their instances are often in PascalCase, and become levels of their topics. */
function isInstanceName(project: Project, { expanded }: ProjectCell, level: string): boolean {
  return (
    instanceNamesOf(project).has(level) ||
    (expanded?.child.instance.names.some((name) => /\p{Lu}/u.test(name) && level.includes(name)) ?? false)
  );
}

const instanceNamesOf = memoize(
  ({ expansions }: Project) => new Set(expansions.flatMap(({ instances }) => instances.flatMap(({ names }) => names))),
);

function quoted(levels: readonly string[]): string {
  return listed(asCode(levels));
}

function respelled(level: string, allowHyphen: boolean): string {
  return level
    .replace(/(?<=\p{Ll})(?=\p{Lu})|(?<=[\p{Lu}\d])(?=\p{Lu}\p{Ll})/gu, "_")
    .replace(allowHyphen ? / +/g : /[ -]+/g, "_")
    .toLowerCase();
}
