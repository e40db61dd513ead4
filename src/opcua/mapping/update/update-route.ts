// Brings a route up to date by inserting text, so that every edit and comment of the user's stays as it is. It removes
// nothing: a tag that has vanished from the server is only reported. Pure.
import { applyEdits, insert, replace, type Edit } from "../../../base/edit.js";
import { LotError } from "../../../base/errors.js";
import { lineAround, textAt, type Span } from "../../../base/span.js";
import { intervalMs } from "../../../language/literals/schedule.js";
import { blocksOfType } from "../../../project/routes/route-types.js";
import { tagsOf, type Tag } from "../../../project/routes/tags.js";
import { settingOf } from "../../../syntax/tree/settings.js";
import type { Block, Route } from "../../../syntax/tree/tree.js";
import { topicLevelOf } from "../route/names.js";
import { namespaceNotesOf, renderNamespaceNote, shiftsOf, type NamespaceShift } from "../route/namespace-notes.js";
import {
  folderKey,
  planMappings,
  topicsUnder,
  type MappingOptions,
  type MappingPlan,
  type PlannedTag,
} from "../route/plan-route.js";
import {
  DEFAULT_EVERY_MS,
  INDENT,
  indentLines,
  quoted,
  renderMapping,
  renderNamespaceNotes,
  renderTag,
  type RouteOptions,
} from "../route/render-route.js";
import { nodeUsesOf, type RouteInText } from "../route/route-uses.js";
import type { MappedTag, TagList } from "../tags/tag.js";

export interface UpdateOptions extends Pick<RouteOptions, "topicPrefix" | "start" | "everyMs" | "isWanted"> {
  /** The NodeId of each of the route's tags that the server has. */
  readonly nodeIds: ReadonlyMap<Tag, string>;
  readonly browseRoot?: readonly string[];
  /** The NodeIds of tags that are not to be added. */
  readonly heldBack?: ReadonlySet<string>;
}

/** Matches a namespace index in a comment: in a commented-out tag, in a node's note, or in the list of nodes left out. */
const INDEX_IN_COMMENT = /(?<=(?:ADDRESS\s+["']|^\/\/ |^\/\/ - .*\()ns=)\d+(?=;)/g;

/** Rewrites the index of each namespace that the server has moved, in addresses and in the comments that record it. */
export function renumber(
  { text, comments, route }: RouteInText,
  namespaces: readonly string[],
): { text: string; shifts: NamespaceShift[] } {
  const shifts = shiftsOf(namespaceNotesOf(text, comments, route.span), namespaces);
  const gone = shifts.find(({ newIndex }) => newIndex === undefined);
  if (gone) {
    throw new LotError(
      "refused",
      `The server has no namespace ${gone.uri}, which route \`${route.name.text}\` was made for. Nothing was changed.`,
      {
        hint: "Check that this is the right server. If the namespace was only renamed, correct the comment in the route.",
      },
    );
  }
  const moves = new Map(shifts.map(({ index, newIndex }) => [index, newIndex]));
  const renumbered = (span: Span, pattern: RegExp): Edit =>
    replace(
      span,
      textAt(text, span).replace(pattern, (index) => String(moves.get(Number(index)) ?? index)),
    );
  const edits = [
    ...shifts.map(({ span, uri, newIndex = 0 }) => replace(span, renderNamespaceNote(newIndex, uri))),
    ...nodeUsesOf(route).map(({ tag, spans }) =>
      renumbered(spans.address, tag ? /(?<=^["']ns=)\d+(?=;)/ : /(?<=node_id\\?"\s*:\s*\\?"ns=)\d+(?=;)/),
    ),
    ...comments
      .filter(({ span }) => textAt(text, span).search(INDEX_IN_COMMENT) !== -1 && belongsTo(text, span, route))
      .map(({ span }) => renumbered(span, INDEX_IN_COMMENT)),
  ];
  return { text: applyEdits(text, edits), shifts };
}

/** Adds the tags that the route lacks. One whose ADDRESS line is commented out stays out. */
export function addTags(
  current: RouteInText,
  list: TagList,
  options: UpdateOptions,
): MappingPlan & { readonly text: string } {
  const { text, route } = current;
  const { nodeIds, browseRoot, everyMs = lastIntervalOf(route) ?? DEFAULT_EVERY_MS } = options;
  const known = knownTagsOf(list, options);
  const homes = new Map(known.toReversed().map(({ tag, path }) => [folderKey(path.slice(0, -1)), tag.mapping]));
  const present = new Set([...nodeIds.values(), ...(options.heldBack ?? [])]);
  const commented = commentedAddresses(current);
  const isNew = ({ nodeId, path }: MappedTag): boolean =>
    !present.has(nodeId) && !commented.has(quoted(browseRoot ? path.slice(browseRoot.length).join("/") : nodeId));
  const namesOf = (blocks: readonly Block[]): Set<string> =>
    new Set(blocks.map(({ name }) => name?.text.toLowerCase() ?? ""));
  const plan = planMappings(list.tags.filter(isNew), {
    browseRoot,
    isWanted: options.isWanted,
    topicOfFolder: topicsLike(known, options),
    taken: new Set(tagsOf(route).flatMap(({ topic, writeTopic }) => [topic ?? [], writeTopic ?? []].flat())),
    takenMappingNames: namesOf(route.blocks),
    takenTagNames: namesOf(tagsOf(route).map(({ tag }) => tag)),
    existingMappingOf: (folder) => homes.get(folderKey(folder))?.name?.text,
  });

  const after = (offset: number, lines: readonly string[]): Edit => insertLines(text, offset, lines);
  const base = indentOf(text, route.blocks[0]?.span) ?? INDENT;
  const step = base.slice(indentOf(text, route.header)?.length) || INDENT;
  const added = plan.mappings.flatMap(({ tags }) => tags);
  const edits = browseRoot ? [] : [addNamespaceNotes(current, added, list.namespaces)];
  const appended: Edit[] = [];
  for (const mapping of plan.mappings) {
    const home = homes.get(folderKey(mapping.path));
    if (home) {
      const lines = indentLines(
        mapping.tags.flatMap((tag) => renderTag(tag, step)),
        indentOf(text, home.blocks[0]?.span),
      );
      edits.push(after(endOf(current, lastOffsetOf(home), base.length), lines));
    } else {
      appended.push(
        after(endOf(current, route.span.end, base.length), indentLines(renderMapping(mapping, everyMs, step), base)),
      );
    }
  }
  return { ...plan, text: applyEdits(text, [...edits, ...appended]) };
}

/** The route's tags that are among the server's, each with its path there. */
export function knownTagsOf(list: TagList, { nodeIds }: UpdateOptions): { tag: Tag; path: readonly string[] }[] {
  const byNodeId = new Map(list.tags.map((tag) => [tag.nodeId, tag]));
  return [...nodeIds].flatMap(([tag, nodeId]) => {
    const path = byNodeId.get(nodeId)?.path;
    return path ? [{ tag, path }] : [];
  });
}

/** Records each namespace of these tags that the route has no note of. */
export function addNamespaceNotes(
  { text, comments, route }: RouteInText,
  tags: readonly PlannedTag[],
  namespaces: readonly string[],
): Edit {
  const noted = new Set(namespaceNotesOf(text, comments, route.span).map(({ index }) => index));
  const notes = indentLines(renderNamespaceNotes(tags, namespaces, noted), indentOf(text, route.blocks[0]?.span));
  return insertLines(text, lineAround(text, route.header.end).end, notes);
}

function insertLines(text: string, offset: number, lines: readonly string[]): Edit {
  const lineEnd = text.includes("\r\n") ? "\r\n" : "\n";
  return insert(offset, lines.map((line) => lineEnd + line).join(""));
}

function lastIntervalOf(route: Route): number | undefined {
  const mapping = blocksOfType(route, "MAPPING").at(-1);
  const every = mapping && settingOf(mapping, "EVERY")?.value;
  return every?.kind === "interval" ? intervalMs(every) : undefined;
}

/** New tags follow the topics of their neighbours, unless a prefix is given. */
export function topicsLike(
  known: readonly { tag: Tag; path: readonly string[] }[],
  { topicPrefix, start = [] }: UpdateOptions,
): MappingOptions["topicOfFolder"] {
  const given = topicsUnder(topicPrefix, start);
  if (topicPrefix !== undefined) return given;
  const topics = new Map<string, string>();
  for (const { tag, path } of known) {
    const levels = tag.topic?.split("/") ?? [];
    for (let up = 1; up <= path.length && up < levels.length; up++) {
      const key = folderKey(path.slice(0, -up));
      if (!topics.has(key)) topics.set(key, levels.slice(0, -up).join("/"));
      if (levels.at(-up - 1) !== topicLevelOf(path.at(-up - 1) ?? "")) break;
    }
  }
  return (path) => topics.get(folderKey(path)) ?? given(path);
}

/** Each in the form that `quoted` gives. */
function commentedAddresses({ text, comments, route }: RouteInText): Set<string> {
  const lines = comments
    .filter(({ span }) => /WITH\s+ADDRESS\s/.test(textAt(text, span)) && belongsTo(text, span, route))
    .map(({ span }) => textAt(text, span));
  const matches = lines.flatMap((line) => [...line.matchAll(/ADDRESS\s+(["'])((?:\\.|(?!\1).)*)\1/g)]);
  return new Set(matches.map(([, , raw = ""]) => quoted(raw.replace(/\\(.)/g, "$1"))));
}

/**
 * Whether a comment belongs to a route. A commented-out last tag lies after the route's end, so everything up to the
 * next DEFINE counts.
 */
function belongsTo(text: string, comment: Span, route: Route): boolean {
  if (comment.start < route.span.start) return false;
  return comment.start < route.span.end || !/^\s*DEFINE\s/m.test(text.slice(route.span.end, comment.start));
}

function lastOffsetOf({ span, settings, blocks }: Block): number {
  const last = blocks.at(-1);
  return Math.max(span.end, settings.at(-1)?.span.end ?? 0, last ? lastOffsetOf(last) : 0);
}

/** The end of the line that holds `offset`, or of the comments after it that are indented by more than `depth`. */
function endOf({ text, comments }: RouteInText, offset: number, depth: number): number {
  let end = offset;
  const first = comments.findIndex(({ span }) => span.start >= offset);
  for (const { span } of first === -1 ? [] : comments.slice(first)) {
    const between = text.slice(end, span.start);
    if (between.trim() !== "" || (between.includes("\n") && (indentOf(text, span)?.length ?? 0) <= depth)) break;
    end = span.end;
  }
  return lineAround(text, end).end;
}

export function indentOf(text: string, span: Span | undefined): string | undefined {
  return span && /^[ \t]*/.exec(textAt(text, lineAround(text, span.start)))?.[0];
}
