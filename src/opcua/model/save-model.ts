import { LotError } from "../../base/errors.js";
import { compareWithFile, writeUnlessDifferent } from "../../source/write-file.js";
import type { OpcuaModel } from "./compile-model.js";
import { GENERATED_MARK } from "./render-nodeset.js";
import { renderSymbols, symbolsPathOf } from "./symbols-file.js";

/** Comes before any NodeId is shown to anyone: an id that is not recorded may change with the next edit. */
export function saveSymbols({ path, symbols, hasNewSymbols }: OpcuaModel): void {
  if (!hasNewSymbols) return;
  try {
    writeUnlessDifferent(symbolsPathOf(path), renderSymbols(symbols), { force: true });
  } catch (cause) {
    if (!(cause instanceof LotError)) throw cause;
    throw new LotError(
      "input",
      `The new NodeIds could not be recorded, so the next edit may change them. ${cause.message}`,
      { cause },
    );
  }
}

/** An earlier output is replaced; any other content only with `force`. */
export function saveGenerated(path: string, text: string, force: boolean): "written" | "unchanged" {
  const isOurs = compareWithFile(path, text).old?.text.slice(0, 200).includes(GENERATED_MARK) ?? false;
  return writeUnlessDifferent(path, text, { force: force || isOurs });
}
