import { codeSpan } from "../../../base/markdown-code.js";
import type { RenameRequest } from "../../../base/rename-request.js";
import { encloses, textAt } from "../../../base/span.js";
import { nameInString } from "../../../syntax/tree/names.js";
import { inProjectOrder } from "../../graph/topic-graph.js";
import { placeOf } from "../../lookup.js";
import type { CellSpan, Project } from "../../project.js";
import { isExternalTopic, topicIndexOf, usesOf, type IndexedUse } from "../../topics/topic-index.js";
import type { TopicTrie } from "../../topics/topic-trie.js";
import { textOfPart, type TopicUse } from "../../topics/topic-use.js";
import { placesOf, type SymbolFinder } from "./symbol.js";

/** A topic is defined where it is published, and used where it is read. Wildcards match. */
export const findTopic: SymbolFinder = (project, entry, underCursor) => {
  // One string is several topics if it is the prefix of a mapping's tags or of a model's fields.
  const found = usesOf(project, entry).flatMap(({ use }) =>
    use.parts.flatMap((part, index) => {
      if (part.kind !== "literal" || !(part.isIndirect === true || encloses(use.span, part.literal.span))) return [];
      const { text, span } = nameInString(part.literal);
      const place = underCursor(span) ?? (underCursor(part.literal.span) && placesOf(project, entry, span)[0]);
      return place ? { use, index, text, place } : [];
    }),
  );
  const [first] = found;
  if (!first) return undefined;
  const { use, index, text, place } = first;
  const matching = (...tries: TopicTrie<IndexedUse>[]): IndexedUse[] => {
    const all = found.flatMap((each) => tries.flatMap((trie) => trie.overlapping(each.use.pattern).flat()));
    return inProjectOrder(project, [...new Set(all)]);
  };
  const { writes, listens, gets } = topicIndexOf(project);
  const [writers, readers] = [matching(writes), matching(listens, gets)];
  const placesAmong = (uses: readonly IndexedUse[]): CellSpan[] =>
    uses.flatMap((each) => placesOf(project, each.entry, each.use.span));
  return {
    place,
    definitions: placesAmong(writers),
    uses: placesAmong(readers),
    description: describe(project, use, writers, readers),
    renameTo: textAt(place.cell.text, place.span) === text ? (to) => renameOfPart(use, index, to) : undefined,
  };
};

/** A rename takes whole levels from the start, so those before a later part of a computed topic go in front of it. */
function renameOfPart({ parts }: TopicUse, index: number, text: string): RenameRequest {
  const levels = parts.slice(0, index + 1).map((part) => (part.kind === "unknown" ? "+" : textOfPart(part)));
  const joined = (pieces: readonly string[]): string =>
    index < parts.length - 1 ? pieces.join("").replace(/\/$/, "") : pieces.join("");
  return { kind: "topic", from: joined(levels), to: joined([...levels.slice(0, -1), text]) };
}

const MOST_LINES = 10;

function describe(project: Project, use: TopicUse, writers: IndexedUse[], readers: IndexedUse[]): string {
  const section = (title: string, uses: readonly IndexedUse[], none: string): string => {
    const lines = [...new Set(uses.map((each) => lineOf(each, use)))];
    const more = lines.length > MOST_LINES ? [`- and ${lines.length - MOST_LINES} more`] : [];
    return lines.length > 0 ? [title, "", ...lines.slice(0, MOST_LINES), ...more].join("\n") : none;
  };
  return [
    `Topic ${codeSpan(use.text)}${isExternalTopic(project, use.pattern) ? ", which the config lists as external" : ""}`,
    section("Published by:", writers, "lot sees nothing in the project that publishes it."),
    section("Read by:", readers, "lot sees nothing in the project that reads it."),
  ].join("\n\n");
}

function lineOf({ entry, use }: IndexedUse, asked: TopicUse): string {
  const spelling = use.text === asked.text ? "" : ` as ${codeSpan(use.text)}`;
  const place = codeSpan(placeOf({ cell: entry.cell, header: use.span }));
  return `- ${entry.kind} ${codeSpan(entry.name)}${spelling}${use.isKept ? ", kept and not sent" : ""} (${place})`;
}
