// Which routes `check` looks at, and how it reaches the server of each.
import type { Diagnostic } from "../../../base/diagnostic.js";
import { LotError } from "../../../base/errors.js";
import { textAt } from "../../../base/span.js";
import { listed } from "../../../base/text.js";
import { entriesIn } from "../../../project/copies.js";
import type { Entry } from "../../../project/project.js";
import { routeTypeOf } from "../../../project/routes/route-types.js";
import { diagnosticAt } from "../../../source/diagnostic-at.js";
import type { Route } from "../../../syntax/tree/tree.js";
import type { LoadedProject } from "../../../workspace/load-project.js";
import { routeConfigOf, type Lookup } from "../../client/route-config.js";
import type { SecurityMode, SecurityPolicy } from "../../client/security/policies.js";

export interface CheckTarget {
  readonly entry: Entry;
  readonly route: Route;
  readonly browseRoot?: readonly string[];
  readonly login: ServerLogin;
}

export interface ServerLogin {
  readonly url: string;
  readonly policy?: SecurityPolicy;
  readonly mode?: SecurityMode;
  readonly username?: string;
  readonly password?: string;
}

/** The flags and the environment, which take precedence over a route's own settings. */
export interface CheckChoices extends Pick<ServerLogin, "policy" | "mode" | "username"> {
  readonly endpoint?: string;
  readonly route?: readonly string[];
  readonly userCert?: string;
  readonly cert?: string;
  /** Whether LOT_OPCUA_PASSWORD is set. It replaces a route's own password only if `username` is given too. */
  readonly hasPassword: boolean;
  readonly lookup: Lookup;
}

export interface RoutesToCheck<Target> {
  readonly targets: readonly Target[];
  /** Those of OPCUA routes, which cannot be checked until they are mended. */
  readonly syntaxErrors: readonly Diagnostic[];
  readonly failures: readonly LotError[];
}

export function routesToCheck<Target>(
  { project, requested, unreadable }: LoadedProject,
  choices: CheckChoices,
  targetOf: (entry: Entry, route: Route, choices: CheckChoices) => Target,
): RoutesToCheck<Target> {
  const routes = entriesIn(project, requested).filter(isOpcuaRoute);
  const unknown = choices.route?.find((name) => !routes.some((entry) => entry.name === name));
  if (unknown !== undefined || (routes.length === 0 && !unreadable.some(({ isRequested }) => isRequested))) {
    throw new LotError(
      "usage",
      `There is no OPCUA route ${unknown === undefined ? "to check" : `named \`${unknown}\``} here.`,
      {
        hint:
          routes.length > 0
            ? `There ${routes.length === 1 ? "is" : "are"} ${listed(routes.map(({ name }) => name))}.`
            : "`lot opcua map` writes one.",
      },
    );
  }
  const result = { targets: [] as Target[], syntaxErrors: [] as Diagnostic[], failures: [] as LotError[] };
  for (const entry of routes.filter(({ name }) => choices.route?.includes(name) ?? true)) {
    const { definition, cell } = entry;
    for (const { span, message, help } of definition?.kind === "broken" ? definition.errors : []) {
      result.syntaxErrors.push(diagnosticAt(cell, span, { rule: "syntax", severity: "error", message, help }));
    }
    try {
      if (definition?.kind === "route") result.targets.push(targetOf(entry, definition, choices));
    } catch (error) {
      if (!(error instanceof LotError)) throw error;
      result.failures.push(error);
    }
  }
  return result;
}

function isOpcuaRoute({ kind, definition, cell, header }: Entry): boolean {
  if (definition?.kind === "route") return routeTypeOf(definition)?.name === "OPCUA";
  return kind === "route" && /\bOPC_?UA\b/i.test(textAt(cell.text, header));
}

/** Against a NodeSet, a route needs neither an address nor a login. */
export function fileTargetOf(entry: Entry, route: Route, { lookup }: CheckChoices): Omit<CheckTarget, "login"> {
  return { entry, route, browseRoot: routeConfigOf(route, lookup).browseRoot };
}

export function serverTargetOf(entry: Entry, route: Route, choices: CheckChoices): CheckTarget {
  const { endpoint, policy, mode, username, userCert, cert, hasPassword, lookup } = choices;
  // Take the login only from literals. Otherwise a route could have this machine's environment variables sent to any
  // server.
  const literal = routeConfigOf(route, () => undefined);
  const config = { ...routeConfigOf(route, lookup), username: literal.username, password: literal.password };
  const { url, browseRoot } = config;
  // A route's login is for its own server, and is never sent to another.
  if (endpoint !== undefined && endpoint !== url)
    return { entry, route, browseRoot, login: { url: endpoint, policy, mode, username } };

  const lacks = (what: string, hint: string): LotError =>
    new LotError("usage", `${entry.name} could not be checked: ${what}.`, { hint });
  if (url === undefined)
    throw lacks("its ENDPOINT_URL is not known here", "Add --endpoint URL, or set the variable that it names.");
  const security = (policy ?? mode) === undefined ? { policy: config.policy, mode: config.mode } : { policy, mode };
  const hasLogin = (username ?? userCert) !== undefined;
  if (!hasLogin && config.login === "certificate" && cert === undefined) {
    throw lacks("it logs in by a certificate", "Add --user-cert FILE --user-key FILE.");
  }
  if (hasLogin || config.login !== "username") {
    const password =
      !hasPassword && username !== undefined && username === config.username ? config.password : undefined;
    return { entry, route, browseRoot, login: { url, ...security, username, password } };
  }
  if (config.username === undefined) throw lacks("only the broker knows its user name", "Add --username NAME.");
  return {
    entry,
    route,
    browseRoot,
    login: { url, ...security, username: config.username, password: config.password },
  };
}
