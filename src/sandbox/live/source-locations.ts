import { keyOf, type DefinitionKind } from "../../base/kinds.js";
import { renderPlace } from "../../base/paths.js";
import { lineStartsOf, positionAt, type Span } from "../../base/span.js";
import type { BundledDefinition } from "../../compile/bundle.js";
import type { ThingChild } from "../../language/things/child.js";
import type { CodeLocation } from "../../runtime/host.js";
import type { BrokerStore } from "../protocol/store.js";

/** Describes a position in a stored definition: by file and line if it came from a file, else by its name. */
export class SourceLocations {
  /** What was loaded from files, by `kind/Name`. */
  fromFiles: ReadonlyMap<string, BundledDefinition> = new Map();
  /** The children of the Things, by `kind/Name`. */
  children: ReadonlyMap<string, ThingChild> = new Map();
  private readonly store: BrokerStore;

  constructor(store: BrokerStore) {
    this.store = store;
  }

  of({ definition: { kind, name }, span }: CodeLocation): string {
    const child = this.children.get(keyOf({ kind, name: name.text }));
    return child
      ? `${this.ofSpan("thing", child.instance.thing.name.text, child.spanInClause(span))} (${name.text})`
      : this.ofSpan(kind, name.text, span);
  }

  private ofSpan(kind: DefinitionKind, name: string, { start }: Span): string {
    const { source = "" } = this.store.get(kind, name) ?? {};
    const { line } = positionAt(lineStartsOf(source), start);
    const loaded = this.fromFiles.get(keyOf({ kind, name }));
    if (!loaded || loaded.source !== source) return `${kind} ${name}, line ${line}`;
    const { file, cell, line: first } = loaded.origin;
    return renderPlace({ file, cell, line: first + line - 1 });
  }
}
