import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { compileOpcuaModel, type OpcuaModel } from "../../src/opcua/model/compile-model.js";
import { makeFolder, type Files } from "./folder.js";

export function modelFixture(name: string): string {
  return readFileSync(fileURLToPath(new URL(`../../fixtures/models/${name}`, import.meta.url)), "utf8");
}

/** Compiles a model in a folder of its own. A text with no `namespaceUri` gets one, on a last line. */
export function compileText(text: string, files: Files = {}) {
  const whole = text.includes("namespaceUri") ? text : `${text}\nnamespaceUri: urn:test\n`;
  return compileOpcuaModel(join(makeFolder({ "m.yml": whole, ...files }), "m.yml"));
}

/** The model of a text that must have no finding. */
export async function modelOf(text: string, files: Files = {}): Promise<OpcuaModel> {
  const { model, diagnostics } = await compileText(text, files);
  if (!model || diagnostics.length > 0)
    throw new Error(diagnostics.map((each) => `${each.line}: ${each.message}`).join("\n"));
  return model;
}

/** Every node by its names from the topmost node of the model, as in `Arm/Axes/BaseAxis`. */
export function nodesByPath(model: OpcuaModel) {
  const pathOf = (node) => (node.parent?.isOwn ? `${pathOf(node.parent)}/${node.name.text}` : node.name.text);
  return new Map(model.nodes.map((node) => [pathOf(node), node]));
}
