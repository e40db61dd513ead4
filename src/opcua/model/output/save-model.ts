import { existsSync } from "node:fs";
import { LotError } from "../../../base/errors.js";
import { displayPath } from "../../../workspace/display-path.js";
import { refuseWriteOutside } from "../../../workspace/links.js";
import { compareWithFile, writeUnlessDifferent } from "../../../workspace/write-file.js";
import type { OpcuaModel } from "../compile-model.js";
import { renderSymbols, symbolsPathOf } from "../symbols-file.js";
import { GENERATED_MARK, renderNodeset } from "./render-nodeset.js";

/**
 * Saves the model's new NodeIds in its symbols file. Call it before any id is shown, since an unrecorded id may change
 * with the next edit. `replaces` is an XML file whose ids must be kept. A failure to write is returned and not thrown,
 * so that a model in a read-only folder can still be tried.
 */
export function recordNodeIds(model: OpcuaModel, replaces: string | undefined): LotError | undefined {
  if (replaces !== undefined) refuseRenumbering(model, replaces);
  try {
    const [path, text] = [symbolsPathOf(model.path), renderSymbols(model.symbols)];
    if (compareWithFile(path, text).state !== "same") refuseWriteOutside(path);
    writeUnlessDifferent(path, text, { force: true });
    return undefined;
  } catch (cause) {
    if (!(cause instanceof LotError)) throw cause;
    return new LotError(
      "input",
      `The new NodeIds could not be recorded, so the next edit may change them. ${cause.message}`,
      { cause },
    );
  }
}

/**
 * Refuses to replace earlier XML if the symbols file is missing. That file was then lost, as by a rename, and the
 * NodeIds would change.
 */
function refuseRenumbering(model: OpcuaModel, output: string): void {
  const symbolsPath = symbolsPathOf(model.path);
  if (existsSync(symbolsPath)) return;
  const xml = renderNodeset(model);
  const old = compareWithFile(output, xml).old?.text ?? "";
  const ownUriIn = (text: string): string | undefined => /<Uri>(.*)<\/Uri>/.exec(text)?.[1];
  const nodesIn = (text: string): string[] => text.match(/(?<= NodeId=")ns=1;i=\d+" BrowseName="[^"]*"/g) ?? [];
  const kept = new Set(nodesIn(xml));
  if (ownUriIn(old) !== ownUriIn(xml) || nodesIn(old).every((node) => kept.has(node))) return;
  throw new LotError(
    "input",
    `${displayPath(symbolsPath)} is missing, and without it nodes would not keep the NodeIds that they have in ${displayPath(output)}.`,
    { hint: "Restore that file, or rename it along with the model. --force numbers the model afresh." },
  );
}

/** An earlier output is replaced; any other content only with `force`. */
export function saveGenerated(path: string, text: string, force: boolean): "written" | "unchanged" {
  const isOurs = compareWithFile(path, text).old?.text.slice(0, 200).includes(GENERATED_MARK) ?? false;
  return writeUnlessDifferent(path, text, { force: force || isOurs });
}
