// `map --update --accept`: writes the server's new address or type into a tag, and leaves the rest of the tag alone. Pure.
import { applyEdits, insert, replace, type Edit } from "../../../base/edit.js";
import { groupBy } from "../../../base/group-by.js";
import { lineAround } from "../../../base/span.js";
import { lineEndOf } from "../../../source/line-ends.js";
import { settingOf } from "../../../syntax/tree/settings.js";
import { flatText } from "../route/namespace-notes.js";
import { renderNodeNote } from "../route/node-notes.js";
import { planMappings, type PlannedTag } from "../route/plan-route.js";
import { decimalPlacesOf, quoted } from "../route/render-route.js";
import type { RouteInText } from "../route/route-uses.js";
import { builtInOfLotType } from "../tags/data-types.js";
import type { MappedTag, TagList } from "../tags/tag.js";
import { typeChangeOf, type TagState } from "./tag-states.js";
import { addNamespaceNotes, indentOf, knownTagsOf, topicsLike, type UpdateOptions } from "./update-route.js";

/**
 * For each tag that no longer names its node, the server's tag that has taken its place: the one at the path that its
 * note records. With no note, it is the new one that would get the same topic, or the same name in the same folder.
 */
export function successorsOf(
  states: readonly TagState[],
  list: TagList,
  options: UpdateOptions,
): Map<TagState, PlannedTag> {
  const lost = states.filter(({ nodeId, drift }) => nodeId === undefined || drift !== undefined);
  if (lost.length === 0) return new Map();
  const known = knownTagsOf(list, options);
  const { mappings } = planMappings(list.tags, {
    browseRoot: options.browseRoot,
    topicOfFolder: topicsLike(known, options),
  });
  const planned = mappings.flatMap(({ tags }) => tags);
  const present = new Set(options.nodeIds.values());
  const fresh = planned.filter(({ tag }) => !present.has(tag.nodeId));
  const nameKey = (path: readonly string[], name: string): string => JSON.stringify([path.slice(0, -1), name]);
  const byNodeId = new Map(planned.map((each) => [each.tag.nodeId, each]));
  const byTopic = new Map(fresh.map((each) => [each.topic, each]));
  const byName = new Map(fresh.map((each) => [nameKey(each.tag.path, each.name), each]));
  const neighbours = new Map(known.map(({ tag, path }) => [tag.mapping, path]));
  const successorOf = ({ note, use: { tag } }: TagState): PlannedTag | undefined => {
    if (note) return byNodeId.get(note.nodeId ?? "");
    const neighbour = neighbours.get(tag.mapping);
    return byTopic.get(tag.topic ?? "") ?? (neighbour && byName.get(nameKey(neighbour, tag.name)));
  };
  // Where tags of different addresses would share a successor, it is not known whose it is.
  return new Map(
    [...groupBy(lost, successorOf)].flatMap(([successor, claims]) =>
      successor && new Set(claims.map(({ use }) => use.address)).size === 1
        ? claims.map((state) => [state, successor] as const)
        : [],
    ),
  );
}

export function acceptChanges(
  current: RouteInText,
  states: readonly TagState[],
  list: TagList,
  options: UpdateOptions,
): { text: string; remarks: string[] } {
  const successors = successorsOf(states, list, options);
  const byNodeId = new Map(list.tags.map((tag) => [tag.nodeId, tag]));
  const edits = options.browseRoot ? [] : [addNamespaceNotes(current, [...successors.values()], list.namespaces)];
  const remarks: string[] = [];
  for (const state of states) {
    const { use, nodeId = "", drift } = state;
    const successor = successors.get(state);
    if (successor) {
      edits.push(...addressEdits(current.text, state, successor));
      remarks.push(`${use.label} has moved: ${use.address} is now written ${successor.address}.`);
    }
    const now = successor?.tag ?? (drift === undefined ? byNodeId.get(nodeId) : undefined);
    const change = now && typeChangeOf(use, now);
    if (!change) continue;
    edits.push(...typeEdits(current.text, state, now));
    remarks.push(`${use.label} has changed its type: ${change.from} is now written ${change.to}.`);
  }
  return { text: applyEdits(current.text, edits), remarks };
}

function addressEdits(text: string, { use, note }: TagState, { tag, address }: PlannedTag): Edit[] {
  const edits = [replace(use.spans.address, quoted(address))];
  if (note) return [replace(note.span, `// ${flatText(address)} is ${note.path}`), ...edits];
  const comment = address === tag.nodeId ? renderNodeNote(tag) : undefined;
  if (comment === undefined) return edits;
  const { start } = lineAround(text, use.spans.address.start);
  return [insert(start, (indentOf(text, use.spans.address) ?? "") + comment + lineEndOf(text)), ...edits];
}

function typeEdits(text: string, { use }: TagState, now: MappedTag): Edit[] {
  const block = use.tag.tag;
  const isOtherType = use.dataType !== undefined && builtInOfLotType(use.dataType) !== builtInOfLotType(now.dataType);
  const values = {
    DATA_TYPE: isOtherType ? quoted(now.dataType) : undefined,
    IS_ARRAY: (use.isArray ?? now.isArray) === now.isArray ? undefined : now.isArray,
    // Without it the broker would round the new type to 2 places. A number that the user chose stays.
    DECIMAL_PLACES: isOtherType && !settingOf(block, "DECIMAL_PLACES") ? decimalPlacesOf(now) : undefined,
  };
  const anchor = settingOf(block, "DATA_TYPE") ?? settingOf(block, "ADDRESS");
  return Object.entries(values).flatMap(([key, value]) => {
    if (value === undefined || !anchor) return [];
    const old = settingOf(block, key);
    if (old) return replace(old.value.span, String(value));
    const line = lineAround(text, anchor.span.start);
    const indent = text.slice(line.start, anchor.span.start);
    const setting = `WITH ${key} ${String(value)}`;
    return indent.trim() === ""
      ? insert(line.end, lineEndOf(text) + indent + setting)
      : insert(anchor.span.end, ` ${setting}`);
  });
}
