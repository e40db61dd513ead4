// The `$SYS` topics on which a broker shows what it holds.
import type { DefinitionKind } from "../../base/kinds.js";
import type { CommandContext, Publication } from "./context.js";
import type { StoredDefinition } from "./store.js";
import { SYS_PREFIX } from "./sys-topics.js";

const SOURCE_FOLDERS: Partial<Record<DefinitionKind, string>> = {
  action: "Actions",
  model: "Models",
  route: "Routes",
  rule: "Rules",
  thing: "Things",
  panel: "Visus",
  visu: "Visus",
};

/** One cycle's messages. Nothing clears the topic of a removed definition, so its source stays retained. */
export function stateOf(context: CommandContext): Publication[] {
  const { store, protocol } = context;
  const all = store.all().filter(({ name }) => !/[+#]/.test(name));
  const sources = all.flatMap((held) => topicsOf(held, context));
  if (protocol === 1) {
    const scripts = store.all("python").map(({ name, source }) => ({
      ScriptName: name,
      Code: source,
      Functions: [...source.matchAll(/^def (\w+)/gm)].map(([, each]) => each),
    }));
    return [...sources, retained("Python/Scripts", scripts)];
  }
  const owned = all.filter(({ project }) => project !== undefined);
  const active = store.activeProject;
  const ownership = owned.map(({ kind, name, project = "" }): [string, unknown] => [
    `${kind}:${name}`,
    { project, file: `${project}.lotnb`, cell: 1 },
  ]);
  return [
    ...sources,
    retained("Entities/ownership", Object.fromEntries(ownership)),
    retained("Projects/active", active === undefined ? { status: "unloaded" } : { status: "loaded", name: active }),
  ];
}

function topicsOf({ kind, name, source, definition }: StoredDefinition, context: CommandContext): Publication[] {
  if (kind === "theme") return [retained(`VoT/Themes/${name}`, { name, tokens: {} })];
  const folder = SOURCE_FOLDERS[kind];
  if (folder === undefined) return [];
  const topic = `${SYS_PREFIX}${folder}/${name}`;
  const own = { topic, payload: source, retain: kind !== "rule" || context.protocol === 1 };
  if (definition?.kind === "action" && definition.description) {
    return [own, { topic: `${topic}/Description`, payload: definition.description.text, retain: true }];
  }
  if (definition?.kind !== "route" || context.protocol === 1) return [own];
  const status = { name, type: definition.type.text, ...context.statusOf(name), timestamp: new Date().toISOString() };
  return [own, { topic: `${topic}/status`, payload: JSON.stringify(status), retain: false }];
}

export function retained(path: string, value: unknown): Publication {
  return { topic: SYS_PREFIX + path, payload: JSON.stringify(value), retain: true };
}
