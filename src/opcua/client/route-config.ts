// Reads an OPCUA route as the broker would: where it connects, and which nodes it names.
import { LotError } from "../../base/errors.js";
import { refuseUnlistedAddress } from "../../broker/connect/allowed.js";
import { parseNodeId } from "../../language/literals/node-id.js";
import { settingOf, textOf } from "../../syntax/tree/settings.js";
import type { Block, Route, SettingValue } from "../../syntax/tree/tree.js";
import type { AddressSpace } from "./address-space.js";
import { parseServerUrl } from "./connection/server-url.js";
import { findByIds, parseBrowsePath, resolvePaths, type Resolution } from "./nodes/resolve.js";
import { LOGINS, MODES, POLICIES, type Login, type SecurityMode, type SecurityPolicy } from "./security/policies.js";

/** The value that the broker would have for `GET ENV "name"` or `GET SECRET "name"`, if it is known here. */
export type Lookup = (store: "env" | "secret", name: string) => string | undefined;

export interface RouteConfig {
  readonly url?: string;
  readonly policy: SecurityPolicy;
  readonly mode: SecurityMode;
  readonly login: Login;
  readonly username?: string;
  readonly password?: string;
  /** Set if the route's addresses are browse paths: the path to the node that they start from. */
  readonly browseRoot?: readonly string[];
}

export function routeConfigOf(route: Route, lookup: Lookup): RouteConfig {
  const block = route.blocks.find(({ type }) => type.text === "OPCUA_CONFIG" || type.text === "ROUTE_CONFIG");
  const text = (...keys: string[]): string | undefined => block && resolveSettingText(block, lookup, ...keys);
  const isOn = (key: string): boolean => text(key)?.trim().toLowerCase() === "true";
  const choice = <Name>(key: string, names: readonly Name[]): Name => {
    const name = names[Number(text(key) ?? 0)];
    if (name !== undefined) return name;
    throw new LotError(
      "input",
      `${key} of route \`${route.name.text}\` is not a number from 0 to ${names.length - 1}.`,
    );
  };
  const isSecured = isOn("USE_SECURITY");
  return {
    url: text("ENDPOINT_URL"),
    policy: isSecured ? choice("SECURITY_POLICY", POLICIES) : "None",
    mode: isSecured ? choice("MESSAGE_SECURITY", MODES) : "None",
    login: choice("AUTH_MODE", LOGINS),
    username: text("USERNAME", "USER"),
    password: text("PASSWORD"),
    browseRoot: isOn("USE_BROWSE_PATH") ? parseBrowsePath(text("BROWSE_ROOT_PATH") ?? "Objects") : undefined,
  };
}

/** Call it before connecting to an endpoint that a route names, since a pull request can change the route. */
export function refuseUnlistedEndpoint(url: string | undefined): void {
  if (url !== undefined && process.env.LOT_ALLOWED_BROKERS !== undefined)
    refuseUnlistedAddress(parseServerUrl(url).text);
}

export function resolveSettingText(block: Block, lookup: Lookup, ...keys: string[]): string | undefined {
  const value: SettingValue | undefined = settingOf(block, ...keys)?.value;
  if (value?.kind === "get-env") return lookup("env", value.name.text);
  return value?.kind === "get-secret" ? lookup("secret", value.name.text) : textOf(value);
}

export function pathOfAddress(address: string, browseRoot: readonly string[]): string[] {
  return [...browseRoot, ...address.replace(/^\//, "").split("/")];
}

/** The node that each address names: a NodeId, or with `browseRoot` a path below it. */
export async function resolveAddresses(
  space: AddressSpace,
  addresses: readonly string[],
  browseRoot: readonly string[] | undefined,
): Promise<Resolution[]> {
  if (browseRoot)
    return resolvePaths(
      space,
      addresses.map((address) => pathOfAddress(address, browseRoot)),
    );
  const found = await findByIds(space, addresses.filter(parseNodeId));
  let next = 0;
  return addresses.map(
    (address) =>
      (parseNodeId(address) && found[next++]) ?? {
        status: "BadNodeIdInvalid",
        message: `\`${address}\` is not a NodeId.`,
        hint: "Write it as ns=2;s=Name, or set USE_BROWSE_PATH true if the route's addresses are paths.",
      },
  );
}
