// The text of a project that may define or use something out of our sight.
import { groupBy } from "../base/group-by.js";
import { memoize } from "../base/memoize.js";
import { refusalOf } from "../language/things/expand.js";
import type { Panel } from "../syntax/tree/tree.js";
import type { CellSpan, Project, ProjectCell } from "./project.js";

export interface UnreadText extends CellSpan {
  /** `broken` also stands for text outside any definition, and `thing` is one that cannot be expanded whole. */
  readonly kind: "broken" | "thing" | "panel" | "visu";
  /** Its words and strings, any of which may be a name or a topic. */
  readonly mentions: readonly string[];
}

export const unreadTextsOf = memoize((project: Project): readonly UnreadText[] => {
  const unexpanded = new Set(
    project.expansions
      .filter((each) => refusalOf(each))
      .flatMap(({ root, instances }) => [root, ...instances.map(({ thing }) => thing)]),
  );
  return [...project.cells, ...project.childCells].flatMap((cell) => [
    ...strayTextIn(cell),
    ...cell.parsed.definitions.flatMap((definition): UnreadText[] => {
      const { kind, span } = definition;
      if (kind === "panel") return [{ kind, cell, span, mentions: unknownMentionsOf(definition) }];
      const isUnread = kind === "broken" || kind === "visu" || (kind === "thing" && unexpanded.has(definition));
      return isUnread ? [{ kind, cell, span, mentions: [...definition.mentions] }] : [];
    }),
  ]);
});

/** Whether unread text of one of these kinds has this word or string, and so may be what defines or uses it. */
export function isInUnreadText(
  project: Project,
  word: string,
  kinds: readonly UnreadText["kind"][] = ["broken", "thing"],
): boolean {
  return kinds.some((kind) => wordsByKindOf(project).get(kind)?.has(word));
}

const wordsByKindOf = memoize((project: Project) => {
  const byKind = groupBy(unreadTextsOf(project), ({ kind }) => kind);
  return new Map([...byKind].map(([kind, texts]) => [kind, new Set(texts.flatMap(({ mentions }) => mentions))]));
});

function strayTextIn(cell: ProjectCell): UnreadText[] {
  const { parsed, text } = cell;
  const end = parsed.definitions[0]?.span.start ?? text.length;
  const span = parsed.errors[0]?.span;
  if (!span || span.start >= end) return [];
  return [
    {
      kind: "broken",
      cell,
      span: { start: span.start, end },
      mentions: text.slice(0, end).match(/\w+|(?<=")[^"\s]+(?=")/g) ?? [],
    },
  ];
}

function unknownMentionsOf({ mentions, knownLines }: Panel): string[] {
  const topics = new Set(knownLines.flatMap((line) => ("topic" in line ? line.topic.text : [])));
  return [...mentions].filter((text) => !topics.has(text));
}
