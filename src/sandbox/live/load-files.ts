import { keyOf } from "../../base/kinds.js";
import { listed } from "../../base/text.js";
import type { Bundle } from "../../compile/bundle.js";
import type { BrokerSide } from "../protocol/broker-side.js";
import type { Engine } from "./engine.js";

/**
 * Loads a project's definitions into a sandbox, and describes what changed. Only what differs from the last load is
 * touched, so other timers keep running and what a client has deployed stays.
 */
export function loadFiles(broker: BrokerSide, engine: Engine, { definitions }: Bundle): string {
  const [before, after] = [engine.locations.fromFiles, new Map(definitions.map((each) => [keyOf(each), each]))];
  const removed = [...before.values()].filter((each) => !after.has(keyOf(each)));
  const changed = definitions.filter((each) => before.get(keyOf(each))?.source !== each.source);
  engine.locations.fromFiles = after;
  engine.together(() => {
    for (const { kind, name } of removed) broker.store.delete(kind, name);
    for (const { kind, name, source } of changed) broker.store.put({ kind, name, source });
  });
  broker.publishState();

  const keys = changed.map(keyOf);
  const parts = Object.entries({
    added: keys.filter((key) => !before.has(key)),
    replaced: keys.filter((key) => before.has(key)),
    removed: removed.map(keyOf),
  }).flatMap(([verb, own]) => (own.length > 0 ? `${verb} ${listed(own)}` : []));
  return parts.join("; ") || "no definition changed";
}
