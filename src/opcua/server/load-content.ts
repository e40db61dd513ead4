import { LotError } from "../../base/errors.js";
import { fileKindOf } from "../../source/parse-file.js";
import { compileOpcuaModel, type CompiledModel, type OpcuaModel } from "../model/compile-model.js";
import { isModelPath } from "../model/model-path.js";
import type { ServerContent } from "./content.js";
import { contentOfModel, contentOfNodeset } from "./nodeset-content.js";
import { contentOfRoute } from "./route-content.js";
import { loadRouteNodes } from "./route-nodes.js";

/** What `lot opcua serve` offers for a file. `accept` reports a model's findings, and returns undefined if it has errors. */
export async function loadServerContent(
  path: string,
  route: string | undefined,
  accept: (compiled: CompiledModel) => OpcuaModel | undefined,
): Promise<ServerContent | undefined> {
  if (fileKindOf(path) !== undefined) return contentOfRoute(loadRouteNodes(path, route));
  if (route !== undefined) throw new LotError("usage", "--route goes with a LoT file only.");
  if (!isModelPath(path)) return contentOfNodeset(path);
  const model = accept(await compileOpcuaModel(path));
  return model && contentOfModel(model);
}
