// `lot opcua map model.yml --endpoint URL`: tags from a model, for a server that need not exist yet.
import { LotError } from "../../base/errors.js";
import { nodeFilter } from "../../opcua/client/node-filter.js";
import { looksLikeNodeId } from "../../opcua/client/node-id.js";
import { parsePath } from "../../opcua/client/resolve.js";
import type { Link } from "../../opcua/client/security.js";
import { parseServerUrl } from "../../opcua/client/server-url.js";
import type { TagList } from "../../opcua/mapping/tag.js";
import { belowObjects } from "../../opcua/mapping/tags-of-server.js";
import { tagsOfModel } from "../../opcua/model/tags-of-model.js";
import { loadModel } from "../opcua-model.js";
import type { Terminal } from "../terminal.js";
import type { ConnectionFlags } from "./connection.js";

interface Flags extends ConnectionFlags {
  readonly endpoint?: string;
  readonly filter?: string[];
}

/** Undefined if the model has errors, which have then been reported. */
export async function tagsFromModel(
  file: string,
  nodeText: string,
  flags: Flags,
  terminal: Terminal,
): Promise<(TagList & { readonly start: readonly string[]; readonly link: Link }) | undefined> {
  if (flags.endpoint === undefined) {
    throw new LotError("usage", "A model does not say where its server will be.", {
      hint: "Add --endpoint opc.tcp://host:4840.",
    });
  }
  if (looksLikeNodeId(nodeText))
    throw new LotError("usage", "In a model, the node to start at is given by its browse path.");
  const link = plannedLink(parseServerUrl(flags.endpoint).text, flags);
  const model = await loadModel(file, terminal);
  if (!model) return undefined;
  const start = belowObjects({ path: parsePath(nodeText) });
  const filter = flags.filter && nodeFilter(flags.filter);
  const isChosen = ({ path, nodeId = "" }: { path: readonly string[]; nodeId?: string }): boolean =>
    start.every((name, index) => path[index] === name) && (filter?.({ path, nodeId }) ?? true);
  const { tags, skipped, namespaces } = tagsOfModel(model);
  return { tags: tags.filter(isChosen), skipped: skipped.filter(isChosen), namespaces, start, link };
}

/** With no server to ask, the flags alone say how the broker will connect. */
function plannedLink(url: string, { policy, mode, username, userCert }: Flags): Link {
  const login = username !== undefined ? "username" : userCert !== undefined ? "certificate" : "anonymous";
  if ([policy, mode].every((each) => each === undefined || each === "None"))
    return { url, login, policy: "None", mode: "None" };
  if (policy === "None" || mode === "None")
    throw new LotError("usage", "--policy and --mode are either both None, or neither.");
  return { url, login, policy: policy ?? "Basic256Sha256", mode: mode ?? "SignAndEncrypt" };
}
