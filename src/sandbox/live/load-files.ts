import { keyOf } from "../../base/kinds.js";
import type { Bundle } from "../../compile/bundle.js";
import type { Sandbox } from "../sandbox.js";

export interface Reloaded {
  readonly added: readonly string[];
  readonly replaced: readonly string[];
  readonly removed: readonly string[];
}

/**
 * Makes a sandbox hold a project's files. Only what differs from the last load is touched, so other timers keep their
 * beat, and what a client deployed stays.
 */
export function loadIntoSandbox({ broker, engine }: Sandbox, { definitions }: Bundle): Reloaded {
  const before = engine?.places.fromFiles ?? new Map<string, Bundle["definitions"][number]>();
  const after = new Map(definitions.map((each) => [keyOf(each), each]));
  const removed = [...before.values()].filter((each) => !after.has(keyOf(each)));
  const changed = definitions.filter((each) => before.get(keyOf(each))?.source !== each.source);
  const apply = (): void => {
    for (const { kind, name } of removed) broker.holdings.delete(kind, name);
    for (const { kind, name, source } of changed) broker.holdings.put({ kind, name, source });
  };
  if (engine) {
    engine.places.fromFiles = after;
    engine.together(apply);
  } else apply();
  broker.publishState();
  const keys = changed.map(keyOf);
  return {
    added: keys.filter((key) => !before.has(key)),
    replaced: keys.filter((key) => before.has(key)),
    removed: removed.map(keyOf),
  };
}
