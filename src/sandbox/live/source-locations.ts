import { keyOf, type DefinitionKind } from "../../base/kinds.js";
import { renderPlace } from "../../base/paths.js";
import { lineStartsOf, positionAt } from "../../base/span.js";
import type { BundledDefinition } from "../../compile/bundle.js";
import type { CodeLocation } from "../../runtime/host.js";
import type { Child } from "../../runtime/things.js";
import type { BrokerStore } from "../protocol/store.js";

/** Describes a position in a stored definition: by file and line if it came from a file, else by its name. */
export class SourceLocations {
  /** What was loaded from files, by `kind/Name`. */
  fromFiles: ReadonlyMap<string, BundledDefinition> = new Map();
  /** The children of the Things, by `kind/Name`. */
  children: ReadonlyMap<string, Child> = new Map();
  private readonly store: BrokerStore;

  constructor(store: BrokerStore) {
    this.store = store;
  }

  of({ definition: { kind, name }, span }: CodeLocation): string {
    const child = this.children.get(keyOf({ kind, name: name.text }));
    const { source = "" } = child ?? this.store.get(kind, name.text) ?? {};
    const { line } = positionAt(lineStartsOf(source), span.start);
    return child
      ? `${this.ofLine("thing", child.holder, child.line + line - 1)} (${name.text})`
      : this.ofLine(kind, name.text, line);
  }

  ofLine(kind: DefinitionKind, name: string, line: number): string {
    const loaded = this.fromFiles.get(keyOf({ kind, name }));
    if (!loaded || loaded.source !== this.store.get(kind, name)?.source) return `${kind} ${name}, line ${line}`;
    const { file, cell, line: first } = loaded.origin;
    return renderPlace({ file, cell, line: first + line - 1 });
  }
}
