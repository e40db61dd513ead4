import { keyOf } from "../../base/kinds.js";
import { lineStartsOf, positionAt } from "../../base/span.js";
import type { BundledDefinition } from "../../compile/bundle.js";
import type { Place } from "../../runtime/host.js";
import type { Holdings } from "../protocol/holdings.js";

/** Names a place in a held definition: by its file if it came from one, else by its name. */
export class Places {
  /** What was loaded from files, by `kind/Name`. */
  fromFiles: ReadonlyMap<string, BundledDefinition> = new Map();
  private readonly holdings: Holdings;

  constructor(holdings: Holdings) {
    this.holdings = holdings;
  }

  of({ definition: { kind, name }, span }: Place): string {
    const source = this.holdings.get(kind, name.text)?.source ?? "";
    const { line } = positionAt(lineStartsOf(source), span.start);
    const loaded = this.fromFiles.get(keyOf({ kind, name: name.text }));
    if (loaded?.source !== source) return `${kind} ${name.text}, line ${line}`;
    const { file, cell, line: first } = loaded.origin;
    return cell === undefined ? `${file}:${first + line - 1}` : `${file}, cell ${cell}, line ${first + line - 1}`;
  }
}
