import { statSync } from "node:fs";
import { symbolsPathOf } from "./symbols-file.js";

/** The files that a model is compiled from, so that `--watch` knows which changes call for another compile. */
export class ModelSources {
  readonly #paths: Set<string>;
  readonly #symbolsPath: string;
  #seenSymbolsTime = "";

  constructor(modelPath: string) {
    this.#symbolsPath = symbolsPathOf(modelPath);
    this.#paths = new Set([modelPath, this.#symbolsPath]);
  }

  /** Adds a NodeSet2 file that the model imports. */
  add(path: string): void {
    this.#paths.add(path);
  }

  /** Call it after a compile. The user may edit the symbols file too, but the compile's own write is no reason to run again. */
  markSymbolsSeen(): void {
    this.#seenSymbolsTime = this.#symbolsTime();
  }

  readonly isRelevant = (path: string): boolean =>
    this.#paths.has(path) && (path !== this.#symbolsPath || this.#symbolsTime() !== this.#seenSymbolsTime);

  #symbolsTime(): string {
    return String(statSync(this.#symbolsPath, { throwIfNoEntry: false })?.mtimeMs);
  }
}
