// `lot opcua check`: compares each OPCUA route of a project with its server, or with a NodeSet. One server's failure does not stop the others.
import type { Diagnostic } from "../../../base/diagnostic.js";
import { LotError } from "../../../base/errors.js";
import { groupBy } from "../../../base/group-by.js";
import { listed } from "../../../base/text.js";
import { loadProject } from "../../../workspace/load-project.js";
import { withOpcuaSession, type ConnectOptions } from "../../client/connection/connect.js";
import { refuseUnlistedEndpoint } from "../../client/route-config.js";
import type { AddressSpace } from "../../client/address-space.js";
import { spaceOfNodeset } from "../../nodeset/file-space.js";
import { withKnownIndexes, type Nodeset } from "../../nodeset/load-nodeset.js";
import { namespaceNotesOf } from "../route/namespace-notes.js";
import { checkRoute, type RouteCheck } from "./check-route.js";
import {
  fileTargetOf,
  routesToCheck,
  serverTargetOf,
  type CheckChoices,
  type CheckTarget,
  type ServerLogin,
} from "./routes-to-check.js";

export interface CheckRoutesOptions extends CheckChoices {
  readonly connectOptions: (url: string, login: Omit<ServerLogin, "url" | "password">) => ConnectOptions;
  readonly withProgress: (text: string, work: () => Promise<RouteCheck>) => Promise<RouteCheck>;
  readonly onChecked: (routeName: string, source: string, check: RouteCheck) => void;
}

export interface CheckReport {
  readonly diagnostics: readonly Diagnostic[];
  /** How many files had a route that was checked, or that has a syntax error. */
  readonly fileCount: number;
  /** Why a file or a route could not be checked. */
  readonly errors: readonly LotError[];
}

export async function checkRoutes(paths: readonly string[], options: CheckRoutesOptions): Promise<CheckReport> {
  const loaded = loadProject(paths);
  const { targets, syntaxErrors, failures } = routesToCheck(loaded, options, serverTargetOf);
  if (options.endpoint === undefined) for (const { login } of targets) refuseUnlistedEndpoint(login.url);
  let diagnostics = syntaxErrors;
  const files = new Set(syntaxErrors.map(({ file }) => file));
  const errors = [...loaded.unreadable.filter(({ isRequested }) => isRequested), ...failures];
  for (const group of groupBy(targets, ({ login }) => JSON.stringify(login)).values()) {
    try {
      diagnostics = diagnostics.concat(await checkInOneSession(group, options));
      for (const { entry } of group) files.add(entry.cell.file);
    } catch (cause) {
      if (!(cause instanceof LotError) || cause.kind === "interrupted") throw cause;
      const names = listed(group.map(({ entry }) => entry.name));
      errors.push(
        new LotError(cause.kind, `${names} could not be checked. ${cause.message}`, { hint: cause.hint, cause }),
      );
    }
  }
  return { diagnostics, fileCount: files.size, errors };
}

export async function checkAgainstNodeset(
  paths: readonly string[],
  nodeset: Nodeset,
  options: CheckRoutesOptions,
): Promise<CheckReport> {
  const loaded = loadProject(paths);
  const { targets, syntaxErrors, failures } = routesToCheck(loaded, options, fileTargetOf);
  const found = [syntaxErrors];
  for (const target of targets) {
    const { cell, span } = target.entry;
    const notes = namespaceNotesOf(cell.text, cell.parsed.comments, span);
    found.push(await checkTarget(spaceOfNodeset(withKnownIndexes(nodeset, notes)), target, options));
  }
  const files = new Set([...syntaxErrors, ...targets.map(({ entry }) => entry.cell)].map(({ file }) => file));
  const errors = [...loaded.unreadable.filter(({ isRequested }) => isRequested), ...failures];
  return { diagnostics: found.flat(), fileCount: files.size, errors };
}

/** The routes of `group` have the same server and the same login. */
function checkInOneSession(
  group: readonly [CheckTarget, ...CheckTarget[]],
  options: CheckRoutesOptions,
): Promise<Diagnostic[]> {
  const { url, password, ...login } = group[0].login;
  const routePassword = password === undefined ? {} : { password: () => Promise.resolve(password) };
  return withOpcuaSession({ ...options.connectOptions(url, login), ...routePassword }, async (session) => {
    const found: (readonly Diagnostic[])[] = [];
    for (const target of group) found.push(await checkTarget(session, target, options));
    return found.flat();
  });
}

async function checkTarget(
  space: AddressSpace,
  { entry, route, browseRoot }: Omit<CheckTarget, "login">,
  { withProgress, onChecked }: CheckRoutesOptions,
): Promise<readonly Diagnostic[]> {
  const check = await withProgress(`Checking ${entry.name}`, () => checkRoute(space, entry, route, browseRoot));
  onChecked(entry.name, space.name, check);
  return check.diagnostics;
}
