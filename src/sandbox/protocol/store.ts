// What the sandbox's broker holds: definitions, env, secrets and broker projects.
import { keyOf, type DefinitionKind } from "../../base/kinds.js";
import { referencesOf } from "../../language/references.js";
import { parseLot } from "../../syntax/parse.js";
import type { Definition } from "../../syntax/tree/tree.js";
import type { InitialDefinition } from "./options.js";

export interface StoredDefinition extends InitialDefinition {
  /** The parsed `source`. Undefined for a script, and for an initial definition that does not parse. */
  readonly definition?: Definition;
  readonly builtIn?: "locked" | "open";
}

export class BrokerStore {
  readonly env = new Map<string, string>();
  readonly secrets = new Map<string, string>();
  /** The archive of each broker project. */
  readonly projects = new Map<string, Uint8Array>();
  activeProject: string | undefined;
  private readonly byKey = new Map<string, StoredDefinition>();
  private readonly listeners: ((before: StoredDefinition | undefined, after: StoredDefinition | undefined) => void)[] =
    [];

  all(kind?: DefinitionKind): StoredDefinition[] {
    return [...this.byKey.values()].filter((held) => kind === undefined || held.kind === kind);
  }

  get(kind: DefinitionKind, name: string): StoredDefinition | undefined {
    return this.byKey.get(keyOf({ kind, name }));
  }

  /** Adds or replaces, with none of the checks that a command goes through. */
  put(seed: StoredDefinition): void {
    const before = this.get(seed.kind, seed.name);
    const held = { ...seed, definition: seed.definition ?? definitionOf(seed) };
    this.byKey.set(keyOf(held), held);
    for (const listener of this.listeners) listener(before, held);
  }

  delete(kind: DefinitionKind, name: string): void {
    const before = this.get(kind, name);
    if (!before) return;
    this.byKey.delete(keyOf(before));
    for (const listener of this.listeners) listener(before, undefined);
  }

  onChange(listener: (before: StoredDefinition | undefined, after: StoredDefinition | undefined) => void): void {
    this.listeners.push(listener);
  }

  /** What `definition` names and the broker lacks, each once. */
  missingFor(definition: Definition): { kind: DefinitionKind; name: string }[] {
    const missing = referencesOf(definition)
      .filter(({ kind, name }) => !this.get(kind, name) && (kind !== definition.kind || name !== definition.name.text))
      .map(({ kind, name }) => ({ kind, name }));
    return [...new Map(missing.map((each) => [keyOf(each), each])).values()];
  }

  /** The Thing whose child has this name: a broker calls them `<root>_…`. */
  ownerOf(name: string): string | undefined {
    for (let end = name.indexOf("_"); end !== -1; end = name.indexOf("_", end + 1)) {
      const thing = this.get("thing", name.slice(0, end))?.definition;
      if (thing?.kind === "thing" && !thing.isTemplate) return thing.name.text;
    }
    return undefined;
  }
}

function definitionOf({ kind, source }: InitialDefinition): Definition | undefined {
  const [first] = kind === "python" ? [] : parseLot(source).definitions;
  return first?.kind === "broken" ? undefined : first;
}
