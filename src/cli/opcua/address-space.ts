// Opens what `browse`, `map` and `check` look at: a server, or a NodeSet in its place.
import { LotError } from "../../base/errors.js";
import type { AddressSpace, FileSpace } from "../../opcua/client/address-space.js";
import { parseServerUrl } from "../../opcua/client/connection/server-url.js";
import { profileFromFlags, type ConnectionProfile } from "../../opcua/client/security/policies.js";
import { spaceOfNodeset } from "../../opcua/nodeset/file-space.js";
import { linkNodes } from "../../opcua/nodeset/link-nodes.js";
import { loadNodeset, type Nodeset } from "../../opcua/nodeset/load-nodeset.js";
import type { Terminal } from "../terminal.js";
import { warn } from "../warn.js";
import { inSession, URL_HELP, type ConnectionFlags } from "./connection.js";
import { isFileArgument } from "./file-argument.js";

export const SOURCE_HELP = `${URL_HELP}; or a NodeSet2 file`;
export const EXCLUDE_HELP = "leave out the nodes whose name or path matches, and all below them; repeatable";

export async function inAddressSpace<Result>(
  command: string,
  source: string,
  flags: ConnectionFlags,
  terminal: Terminal,
  work: (space: AddressSpace) => Promise<Result>,
): Promise<Result> {
  if (!isFileArgument(source)) return inSession(command, source, flags, terminal, work);
  return work(openNodeset(await loadNodeset(source), terminal));
}

/** Warns of what the file lacks. */
export function openNodeset(nodeset: Nodeset, terminal: Terminal): FileSpace {
  for (const warning of linkNodes(nodeset).warnings) warn(warning, terminal);
  return spaceOfNodeset(nodeset);
}

/** How the broker will reach the server that a file describes. `what` is the kind of file. */
export function linkFromFlags(
  what: string,
  flags: ConnectionFlags & { readonly endpoint?: string },
): ConnectionProfile {
  if (flags.endpoint !== undefined) return profileFromFlags(parseServerUrl(flags.endpoint).text, flags);
  throw new LotError("usage", `${what} does not say where its server will be.`, {
    hint: "Add --endpoint opc.tcp://host:4840.",
  });
}
