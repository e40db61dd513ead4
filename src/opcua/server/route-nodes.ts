// The variables that a PLC must have for one OPCUA route to work: those of its tags, and those that its events name.
import { LotError } from "../../base/errors.js";
import { didYouMean } from "../../base/near-miss.js";
import type { Span } from "../../base/span.js";
import { listed } from "../../base/text.js";
import { parseNodeId } from "../../language/literals/node-id.js";
import { routeTypeOf } from "../../project/routes/route-types.js";
import { tagsOf, type Tag } from "../../project/routes/tags.js";
import { positionIn } from "../../source/diagnostic-at.js";
import type { Cell } from "../../source/source-file.js";
import { parseLot } from "../../syntax/parse.js";
import { booleanOf, numberOf, settingOf, textOf } from "../../syntax/tree/settings.js";
import type { Block, ParsedText, Route } from "../../syntax/tree/tree.js";
import { displayPath } from "../../workspace/display-path.js";
import { loadSourceFile } from "../../workspace/workspace.js";
import type { Range } from "../built-in-types.js";
import { spellNodeId } from "../client/nodes/node-id.js";
import { pathOfAddress, routeConfigOf } from "../client/route-config.js";
import { namespaceNotesOf } from "../mapping/route/namespace-notes.js";
import { nodeUsesOf, type NodeUse } from "../mapping/route/route-uses.js";
import { builtInOfLotType } from "../mapping/tags/data-types.js";

export interface RouteNode {
  /** The browse names below the Root folder. */
  readonly path: readonly string[];
  /** Absent where the route addresses by path. */
  readonly nodeId?: string;
  /** A built-in type, such as `Float`. */
  readonly type: string;
  readonly isArray: boolean;
  readonly isWritable: boolean;
  readonly description?: string;
  /** Of the raw value, before the route scales it. */
  readonly range?: Range;
}

export interface RouteNodes {
  readonly nodes: readonly RouteNode[];
  /** The URIs that the route's comments record. */
  readonly uriByIndex: ReadonlyMap<number, string>;
}

interface Found {
  readonly route: Route;
  readonly cell: Cell;
  readonly parsed: ParsedText;
}

export function loadRouteNodes(path: string, name: string | undefined): RouteNodes {
  const found = findRoute(path, name);
  const { route, cell, parsed } = found;
  const { browseRoot } = routeConfigOf(route, () => undefined);
  const byAddress = new Map<string, RouteNode>();
  const add = (span: Span, node: RouteNode): void => {
    const address = node.nodeId ?? node.path.join("/");
    const other = byAddress.get(address);
    if (other && (other.type !== node.type || other.isArray !== node.isArray)) {
      throw refusal(cell, span, `\`${address}\` is read as two different types, and a server has only one.`);
    }
    byAddress.set(address, other ? { ...other, isWritable: other.isWritable || node.isWritable } : node);
  };
  for (const tag of tagsOf(route)) add(tag.tag.span, nodeOfTag(found, tag, browseRoot));
  const events = nodeUsesOf(route).filter(({ tag }) => !tag);
  // Events that state a type go first, so that other events on the same node use that type.
  for (const event of events.toSorted((a, b) => Number(!a.dataType) - Number(!b.dataType))) {
    const node = nodeOfEvent(found, event, byAddress);
    if (node) add(event.spans.address, node);
  }
  if (byAddress.size === 0) throw refusal(cell, route.header, `The route \`${route.name.text}\` has no tags.`);
  const notes = namespaceNotesOf(cell.text, parsed.comments, route.span);
  return { nodes: [...byAddress.values()], uriByIndex: new Map(notes.map(({ index, uri }) => [index, uri])) };
}

function findRoute(path: string, name: string | undefined): Found {
  const routes: Found[] = [];
  for (const cell of loadSourceFile(path).cells.filter(({ language }) => language === "lot")) {
    const parsed = parseLot(cell.text);
    for (const route of parsed.definitions) {
      if (route.kind === "route" && routeTypeOf(route)?.name === "OPCUA") routes.push({ route, cell, parsed });
      const isWanted =
        route.kind === "broken" && route.declared === "route" && (name ?? route.name?.text) === route.name?.text;
      const [error] = isWanted ? route.errors : [];
      if (error) throw refusal(cell, error.span, error.message, error.help);
    }
  }
  const names = routes.map(({ route }) => route.name.text);
  const [chosen, another] = routes.filter(({ route }) => name === undefined || route.name.text === name);
  if (chosen && !another) return chosen;
  const file = displayPath(path);
  if (routes.length === 0) throw new LotError("input", `${file} has no route of the type OPCUA.`);
  const choices = `Name one with --route: ${listed(names, "or")}.`;
  if (chosen || name === undefined)
    throw new LotError("usage", `${file} has more than one OPCUA route.`, { hint: choices });
  throw new LotError("usage", `${file} has no OPCUA route \`${name}\`.`, { hint: didYouMean(name, names) ?? choices });
}

function nodeOfTag(
  { route, cell }: Found,
  { tag, mapping, name, isWritable }: Tag,
  browseRoot?: readonly string[],
): RouteNode {
  const text = (key: string): string => {
    const value = textOf(settingOf(tag, key)?.value);
    if (value === undefined || value === "")
      throw refusal(cell, tag.span, `The tag \`${name}\` has no ${key} whose value is known here.`);
    return value;
  };
  const address = text("ADDRESS");
  const place = browseRoot
    ? { path: pathOfAddress(address, browseRoot) }
    : {
        path: ["Objects", route.name.text, mapping.name?.text ?? "Tags", name],
        nodeId: nodeIdOf(cell, tag.span, address),
      };
  return {
    ...place,
    type: typeOf(cell, tag.span, text("DATA_TYPE")),
    isArray: booleanOf(settingOf(tag, "IS_ARRAY")?.value) === true,
    isWritable,
    description: textOf(settingOf(tag, "DESCRIPTION")?.value),
    range: rawRangeOf(tag),
  };
}

function rawRangeOf(tag: Block): Range | undefined {
  const [least, most, scaling = 1, offset = 0] = ["MIN_VALUE", "MAX_VALUE", "SCALING", "OFFSET"].map((key) =>
    numberOf(settingOf(tag, key)?.value),
  );
  if ((least === undefined && most === undefined) || scaling === 0) return undefined;
  const low = least ?? ((most ?? 0) > 0 ? 0 : (most ?? 0) - 100);
  const ends = [low, most ?? low + 100].map((value) => (value - offset) / scaling);
  return { low: Math.min(...ends), high: Math.max(...ends) };
}

/**
 * The node that an event names; undefined if its query leaves that to a placeholder. If nothing states a type, any will
 * do.
 */
function nodeOfEvent(
  { route, cell }: Found,
  { label, address, dataType, isWritten, spans }: NodeUse,
  known: ReadonlyMap<string, RouteNode>,
): RouteNode | undefined {
  if (address === undefined || !parseNodeId(address)) return undefined;
  const nodeId = nodeIdOf(cell, spans.address, address);
  const other = known.get(nodeId);
  return {
    path: ["Objects", route.name.text, "Events", /`(.+)`/.exec(label)?.[1] ?? address],
    nodeId,
    type: dataType === undefined ? (other?.type ?? "Double") : typeOf(cell, spans.dataType, dataType),
    isArray: other?.isArray ?? false,
    isWritable: isWritten,
  };
}

function nodeIdOf(cell: Cell, span: Span, address: string): string {
  const parsed = parseNodeId(address);
  const nodeId = parsed && spellNodeId(parsed, []);
  if (nodeId !== undefined) return nodeId;
  throw refusal(
    cell,
    span,
    `\`${address}\` is not a NodeId with a namespace index.`,
    "Write it as ns=2;s=Name, or set USE_BROWSE_PATH true.",
  );
}

function typeOf(cell: Cell, span: Span, dataType: string): string {
  const type = builtInOfLotType(dataType);
  if (type === undefined)
    throw refusal(cell, span, `\`${dataType}\` is not a DATA_TYPE.`, "`lot lint` names the valid ones.");
  return type;
}

function refusal(cell: Cell, span: Span, message: string, hint?: string): LotError {
  const { line } = positionIn(cell, span.start);
  const within = cell.number === undefined ? `:${line}` : `, cell ${cell.number}, line ${line}`;
  return new LotError("input", `${displayPath(cell.file)}${within}: ${message}`, { hint });
}
