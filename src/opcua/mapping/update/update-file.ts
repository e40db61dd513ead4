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
import { isMissingNode } from "../../client/connection/status.js";
import { resolveAddresses, routeConfigOf } from "../../client/route-config.js";
import { driftOf, followNodeNotes, noteFinder, readdress, type NodeNote } from "../route/node-notes.js";
import type { MappingPlan } from "../route/plan-route.js";
import type { RouteOptions } from "../route/render-route.js";
import { nodeUsesOf, type RouteInText } from "../route/route-uses.js";
import { builtInOfLotType } from "../tags/data-types.js";
import { belowObjects } from "../tags/tag-of-variable.js";
import { withWorkingPaths, type ServerTags } from "../tags/tags-of-server.js";
import { addTags, renumber, type UpdateOptions } from "./update-route.js";

export interface RouteInFile extends RouteInText {
  readonly file: SourceFile;
  readonly cellIndex: number;
}

export interface RouteUpdate extends MappingPlan {
  readonly file: SourceFile;
  /** A sentence for each namespace that was renumbered, and each tag that has vanished or changed its type. */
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
  session: AddressSpace,
  old: RouteInFile,
  found: ServerTags,
  options: Omit<UpdateOptions, "nodeIds" | "browseRoot">,
): Promise<RouteUpdate> {
  const reparsed = (text: string): RouteInText =>
    text === old.text ? old : (routesIn(text).find(({ route }) => route.name.text === old.route.name.text) ?? old);
  const { text, shifts } = renumber(old, session.namespaces);
  const notesOf = (each: RouteInText): Promise<NodeNote[]> =>
    followNodeNotes(session, each.text, each.comments, each.route.span);
  const shifted = reparsed(text);
  const oldNotes = await notesOf(shifted);
  const moved = readdress(shifted, oldNotes);
  const current = moved.text === text ? shifted : reparsed(moved.text);
  const noteOf = noteFinder(current === shifted ? oldNotes : await notesOf(current));
  const { browseRoot, url } = routeConfigOf(current.route, () => undefined);
  const list = browseRoot ? await withWorkingPaths(session, found) : found;
  const uses = nodeUsesOf(current.route).flatMap(({ tag, address, ...use }) =>
    tag && address !== undefined ? [{ ...use, tag, address }] : [],
  );
  const resolutions = await resolveAddresses(
    session,
    uses.map(({ address }) => address),
    browseRoot,
  );
  const onServer = new Map(list.tags.map((tag) => [tag.nodeId, tag]));
  const remarks = shifts
    .map(({ uri, index, newIndex = 0 }) => `The namespace ${uri} has moved: ns=${index} is now written ns=${newIndex}.`)
    .concat(moved.remarks);
  if (url !== undefined && url !== session.name) {
    remarks.push(`The route connects to ${url}, and was compared with ${session.name}.`);
  }
  const nodeIds = new Map(
    uses.flatMap(({ tag, label, address, dataType, spans }, index) => {
      const resolution = resolutions[index];
      if (!resolution?.node) {
        const status = resolution?.status ?? "BadNoData";
        const isGone = isMissingNode(status) || status === "BadNoMatch";
        remarks.push(
          `${label} (${address}) ${isGone ? "has vanished from the server" : `could not be read: ${status}`}. It stays in the route.`,
        );
        return isGone ? [] : [[tag, address] as const];
      }
      const note = noteOf({ address, spans });
      const drift = note && driftOf(note, address, resolution.node);
      if (drift !== undefined) remarks.push(`${label} ${drift} It stays as it is.`);
      const now = onServer.get(resolution.node.nodeId)?.dataType;
      if (now !== undefined && dataType && builtInOfLotType(now) !== builtInOfLotType(dataType)) {
        remarks.push(`${label} (${address}) says ${dataType}, and the server now has ${now}. It stays as it is.`);
      }
      return [[tag, resolution.node.nodeId] as const];
    }),
  );
  const added = addTags(current, list, {
    ...options,
    nodeIds,
    browseRoot: browseRoot && belowObjects({ path: browseRoot }),
  });
  const file = withCellTexts(old.file, new Map([[old.cellIndex, added.text]]));
  const skipped = [...list.skipped, ...added.skipped];
  return { ...added, skipped, file, remarks, oldCount: uses.length, isChanged: file.text !== old.file.text };
}

function routesIn(text: string): RouteInText[] {
  const { definitions, comments } = parseLot(text);
  return definitions.flatMap((route) =>
    route.kind === "route" && routeTypeOf(route)?.name === "OPCUA" ? [{ text, comments, route }] : [],
  );
}
