// `lot opcua map model.yml --endpoint URL`: tags from a model, for a server that need not exist yet.
import { LotError } from "../../base/errors.js";
import { looksLikeNodeId } from "../../language/literals/node-id.js";
import { isExcluded, nodeFilter, type NodeFilter } from "../../opcua/client/nodes/node-filter.js";
import { parseBrowsePath } from "../../opcua/client/nodes/resolve.js";
import type { ConnectionProfile } from "../../opcua/client/security/policies.js";
import type { TagList } from "../../opcua/mapping/tags/tag.js";
import { compileOpcuaModel } from "../../opcua/model/compile-model.js";
import { tagsOfModel } from "../../opcua/model/tags-of-model.js";
import type { Terminal } from "../terminal.js";
import { acceptModel } from "./accept-model.js";
import { linkFromFlags } from "./address-space.js";
import type { ConnectionFlags } from "./connection.js";

interface Flags extends ConnectionFlags {
  readonly endpoint?: string;
  readonly filter?: string[];
  readonly exclude?: string[];
}

/** Undefined if the model has errors, which have then been reported. */
export async function tagsFromModel(
  file: string,
  nodeText: string,
  flags: Flags,
  terminal: Terminal,
): Promise<(TagList & { readonly start: readonly string[]; readonly link: ConnectionProfile }) | undefined> {
  const link = linkFromFlags("A model", flags);
  if (looksLikeNodeId(nodeText))
    throw new LotError("usage", "In a model, the node to start at is given by its browse path.");
  const [filter, exclude] = [flags.filter, flags.exclude].map((globs) => globs && nodeFilter(globs));
  const isWanted: NodeFilter = (node) => (filter?.(node) ?? true) && !isExcluded(node, exclude);
  const model = acceptModel(await compileOpcuaModel(file), terminal);
  return model && { ...tagsOfModel(model, parseBrowsePath(nodeText), isWanted), link };
}
