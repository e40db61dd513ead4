// `map --update`: finds the route in its file, and asks the server what has become of the tags that it has.
import { LotError } from "../../../base/errors.js";
import { listed } from "../../../base/text.js";
import { routeTypeOf } from "../../../project/routes/route-types.js";
import { positionIn } from "../../../source/diagnostic-at.js";
import { withCellTexts } from "../../../source/rewrite.js";
import type { SourceFile } from "../../../source/source-file.js";
import { parseLot } from "../../../syntax/parse.js";
import { displayPath } from "../../../workspace/display-path.js";
import { loadSourceFile } from "../../../workspace/workspace.js";
import type { AddressSpace } from "../../client/address-space.js";
import { routeConfigOf } from "../../client/route-config.js";
import { followNodeNotes, readdress } from "../route/node-notes.js";
import type { MappingPlan, PlannedTag } from "../route/plan-route.js";
import type { RouteOptions } from "../route/render-route.js";
import type { RouteInText } from "../route/route-uses.js";
import { belowObjects } from "../tags/tag-of-variable.js";
import type { MappedTag } from "../tags/tag.js";
import { withWorkingPaths, type ServerTags } from "../tags/tags-of-server.js";
import { acceptChanges, successorsOf } from "./accept-changes.js";
import { tagStatesOf, typeChangeOf, type TagState } from "./tag-states.js";
import { addTags, renumber, type UpdateOptions } from "./update-route.js";

export interface RouteInFile extends RouteInText {
  readonly file: SourceFile;
  readonly cellIndex: number;
}

export interface RouteUpdate extends MappingPlan {
  readonly file: SourceFile;
  /** A sentence for each namespace that was renumbered, and each tag that has vanished, moved or changed its type. */
  readonly remarks: readonly string[];
  /** How many tags the route had. */
  readonly oldCount: number;
  readonly isChanged: boolean;
}

export function loadRouteToUpdate(
  path: string,
  { name, usesBrowsePaths }: Pick<RouteOptions, "name" | "usesBrowsePaths">,
): RouteInFile {
  const found = findRoute(path, name);
  if (!usesBrowsePaths || routeConfigOf(found.route, () => undefined).browseRoot) return found;
  const message = `Route \`${found.route.name.text}\` addresses its tags by NodeId, and cannot also do so by path.`;
  throw new LotError("usage", message, {
    hint: "Leave out --browse-path, or map it anew with --force in place of --update.",
  });
}

function findRoute(path: string, name: string | undefined): RouteInFile {
  const file = loadSourceFile(path);
  const routes = file.cells.flatMap((cell, cellIndex) => {
    if (cell.language !== "lot") return [];
    const [error] = parseLot(cell.text).errors;
    if (error) {
      const place = `${cell.number === undefined ? "" : `cell ${cell.number}, `}line ${positionIn(cell, error.span.start).line}`;
      throw new LotError("input", `${displayPath(file.path)} has a syntax error (${place}): ${error.message}`, {
        hint: "Correct it first.",
      });
    }
    return routesIn(cell.text).map((found) => ({ ...found, file, cellIndex }));
  });
  const [only, ...others] = routes.filter(({ route }) => name === undefined || route.name.text === name);
  if (only && others.length === 0) return only;
  const names = listed(routes.map(({ route }) => route.name.text));
  const what = only ? "several OPCUA routes" : `no OPCUA route${name === undefined ? "" : ` named \`${name}\``}`;
  throw new LotError("usage", `${displayPath(file.path)} has ${what}.`, {
    hint: routes.length > 0 ? `Choose with --name: it has ${names}.` : "Leave out --update to write a new one.",
  });
}

export async function updateRoute(
  space: AddressSpace,
  old: RouteInFile,
  found: ServerTags,
  options: Omit<UpdateOptions, "nodeIds" | "browseRoot"> & { readonly accepts?: boolean },
): Promise<RouteUpdate> {
  const reparsed = (before: RouteInText, text: string): RouteInText =>
    text === before.text
      ? before
      : (routesIn(text).find(({ route }) => route.name.text === old.route.name.text) ?? before);
  const { text, shifts } = renumber(old, space.namespaces);
  const shifted = reparsed(old, text);
  const moved = readdress(shifted, await followNodeNotes(space, shifted.text, shifted.comments, shifted.route.span));
  let current = reparsed(shifted, moved.text);
  const { browseRoot, url } = routeConfigOf(current.route, () => undefined);
  const list = browseRoot ? await withWorkingPaths(space, found) : found;
  const optionsFor = (states: readonly TagState[]): UpdateOptions => ({
    ...options,
    nodeIds: new Map(states.flatMap(({ use, nodeId }) => (nodeId === undefined ? [] : [[use.tag, nodeId] as const]))),
    browseRoot: browseRoot && belowObjects({ path: browseRoot }),
  });
  let remarks = shifts
    .map(({ uri, index, newIndex = 0 }) => `The namespace ${uri} has moved: ns=${index} is now written ns=${newIndex}.`)
    .concat(moved.remarks);
  if (url !== undefined && url !== space.name) {
    remarks.push(`The route connects to ${url}, and was compared with ${space.name}.`);
  }
  let states = await tagStatesOf(space, current);
  if (options.accepts) {
    const accepted = acceptChanges(current, states, list, optionsFor(states));
    remarks = remarks.concat(accepted.remarks);
    current = reparsed(current, accepted.text);
    if (accepted.remarks.length > 0) states = await tagStatesOf(space, current);
  }
  // A tag's successor is not added beside it, where a later --accept could no longer take it for one.
  const successors = successorsOf(states, list, optionsFor(states));
  const heldBack = new Set([...successors.values()].map(({ tag }) => tag.nodeId));
  const onServer = new Map(list.tags.map((tag) => [tag.nodeId, tag]));
  remarks = remarks.concat(
    states.flatMap((state) => remarkOn(state, successors.get(state), onServer.get(state.nodeId ?? "")) ?? []),
  );
  const added = addTags(current, list, { ...optionsFor(states), heldBack });
  const file = withCellTexts(old.file, new Map([[old.cellIndex, added.text]]));
  const skipped = [...list.skipped, ...added.skipped];
  return { ...added, skipped, file, remarks, oldCount: states.length, isChanged: file.text !== old.file.text };
}

/** `now` is the server's tag at the address. */
function remarkOn(
  { use, nodeId, problem, drift }: TagState,
  successor: PlannedTag | undefined,
  now: MappedTag | undefined,
): string | undefined {
  const tag = `${use.label} (${use.address})`;
  const unlessAccepted = "It stays as it is, unless you add --accept.";
  if (successor) return `${tag} is now at ${successor.address} on the server. ${unlessAccepted}`;
  if (problem !== undefined) return `${tag} could not be read: ${problem}. It stays in the route.`;
  if (nodeId === undefined) return `${tag} has vanished from the server. It stays in the route.`;
  if (drift !== undefined) return `${use.label} ${drift} It stays as it is.`;
  const change = now && typeChangeOf(use, now);
  return change && `${tag} says ${change.from}, and the server now has ${change.to}. ${unlessAccepted}`;
}

function routesIn(text: string): RouteInText[] {
  const { definitions, comments } = parseLot(text);
  return definitions.flatMap((route) =>
    route.kind === "route" && routeTypeOf(route)?.name === "OPCUA" ? [{ text, comments, route }] : [],
  );
}
