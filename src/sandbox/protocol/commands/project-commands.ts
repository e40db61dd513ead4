// The commands on broker projects. Only notebooks load, a download has other bytes than the upload, the active project
// cannot be removed, and an ad hoc definition keeps its name: each is the reading that is worse for a client.
import { zipSync } from "fflate";
import { errorMessage } from "../../../base/errors.js";
import { KINDS, type DefinitionKind } from "../../../base/kinds.js";
import { counted } from "../../../base/text.js";
import { contentOfArchive, filesOfArchive, type ArchiveContent } from "../../../compile/archive.js";
import { parseSourceFile } from "../../../source/parse-file.js";
import { unquoted } from "../command-text.js";
import type { CommandContext, CommandHandler } from "../context.js";
import { failed, succeeded, type CommandResult } from "../replies.js";
import { SYS_PREFIX } from "../sys-topics.js";
import { parseBody } from "./body.js";
import { addDefinition } from "./definition-commands.js";

const LOAD_ORDER: readonly DefinitionKind[] = [
  "model",
  "action",
  "route",
  "agent",
  "rule",
  "python",
  "theme",
  "theme-variant",
  "panel",
  "visu",
  "thing",
];

export const PROJECT_COMMANDS: Readonly<Record<string, CommandHandler>> = {
  "-addProject": addProject,
  "-loadProject": onStored(loadStoredProject),
  "-unloadProject": (_, context) => {
    const name = context.store.activeProject;
    unload(context);
    return name === undefined ? failed("No project is loaded.") : succeeded(`Project '${name}' unloaded.`);
  },
  "-removeProject": onStored((name, _, { store }) => {
    if (store.activeProject === name) return failed(`Project '${name}' is active. Unload it first.`);
    store.projects.delete(name);
    return succeeded(`Project '${name}' removed.`);
  }),
  "-duplicateProject": (argument, context) => {
    const [old = "", name = ""] = argument.split(/\s+/);
    return onStored((_, archive) => storeProject(name, archive, context))(old, context);
  },
  "-listProjects": (_, { store }) => {
    const data = [...store.projects.keys()].map((name) => ({
      name,
      status: name === store.activeProject ? "active" : "stored",
    }));
    return succeeded(`${counted(data.length, "project")}.`, { data });
  },
  "-getProject": onStored((name, archive, { publish }) => {
    const payload = `zip64:${Buffer.from(zipSync(filesOfArchive(archive), { level: 1 })).toString("base64")}`;
    publish({ topic: `${SYS_PREFIX}Projects/${name}/download`, payload, retain: false });
    return succeeded(`Project '${name}' published.`);
  }),
  "-validateLotnb": (argument, context) => {
    const name = /^--project\s+(.*)$/.exec(argument)?.[1];
    if (name === undefined) return validate({ "notebook.lotnb": Buffer.from(argument) });
    return onStored((_, archive) => validate(filesOfArchive(archive)))(name, context);
  },
};

function onStored(
  handle: (name: string, archive: Uint8Array, context: CommandContext) => CommandResult,
): CommandHandler {
  return (argument, context) => {
    const name = unquoted(argument);
    const archive = context.store.projects.get(name);
    return archive ? handle(name, archive, context) : failed(`Project '${name}' not found.`);
  };
}

function addProject(argument: string, context: CommandContext): CommandResult {
  const [data = "", name = "", load] = argument.trim().split(/\s+/);
  if (!data.startsWith("zip64:")) return failed("The sandbox takes a project only as zip64:<base64>.");
  const archive = Buffer.from(data.slice("zip64:".length), "base64");
  const stored = storeProject(name, archive, context);
  return stored.success && load === "load" ? loadStoredProject(name, archive, context) : stored;
}

function storeProject(name: string, archive: Uint8Array, { store }: CommandContext): CommandResult {
  if (!/^[^/+#]+$/.test(name)) return failed("A project needs a name, with no /, + or # in it.");
  if (store.projects.has(name)) return failed(`Project '${name}' already exists.`);
  try {
    filesOfArchive(archive);
  } catch (error) {
    return failed(errorMessage(error));
  }
  store.projects.set(name, archive);
  return succeeded(`Project '${name}' added.`);
}

/** It succeeds even if definitions fail, which are only in its warnings. */
export function loadStoredProject(project: string, archive: Uint8Array, context: CommandContext): CommandResult {
  const { store } = context;
  const { definitions, warnings } = contentOfArchive(archive);
  const failures = new Map<ArchiveContent["definitions"][number], string>();
  context.together(() => {
    unload(context);
    store.activeProject = project;
    // What waits for a later definition is tried again, until no more loads.
    let waiting = definitions.toSorted((a, b) => LOAD_ORDER.indexOf(a.kind) - LOAD_ORDER.indexOf(b.kind));
    for (let before = Infinity; waiting.length < before; waiting = [...failures.keys()]) {
      before = waiting.length;
      failures.clear();
      for (const definition of waiting) {
        const { success, message } = store.get(definition.kind, definition.name)
          ? failed("an ad hoc definition has that name")
          : context.failsToLoad?.(definition)
            ? failed("the sandbox was told to fail it")
            : addDefinition(KINDS[definition.kind].add, definition.source, context, project);
        if (!success) failures.set(definition, message);
      }
    }
  });
  const entities = definitions
    .filter((definition) => !failures.has(definition))
    .map(({ kind, name, file, cell }) => ({ type: kind, name, origin: { kind: "project", project, file, cell } }));
  return succeeded(`Project '${project}' loaded.`, {
    data: { project, entities, counts: { loaded: entities.length, failed: failures.size } },
    warnings: [
      ...warnings,
      ...[...failures].map(([{ kind, name }, why]) => `Failed to load ${kind} '${name}': ${why}`),
    ],
  });
}

function unload({ store }: CommandContext): void {
  for (const { kind, name, project } of store.all()) if (project !== undefined) store.delete(kind, name);
  store.activeProject = undefined;
}

function validate(files: Readonly<Record<string, Uint8Array>>): CommandResult {
  const notebooks = Object.entries(files).filter(([file]) => /\.lotnb$/i.test(file));
  const diagnostics = notebooks.flatMap(([file, bytes]): object[] => {
    try {
      const cells = parseSourceFile(file, Buffer.from(bytes).toString()).cells.filter(
        ({ language }) => language === "lot",
      );
      return cells.flatMap(({ text, number = 1 }) =>
        parseBody(text).syntaxErrors.map((error) => ({ ...error, severity: "error", file, cellIndex: number - 1 })),
      );
    } catch (error) {
      return [{ message: errorMessage(error), severity: "error", file }];
    }
  });
  const data = { valid: diagnostics.length === 0, diagnostics };
  return succeeded(data.valid ? "Valid." : `${counted(diagnostics.length, "error")}.`, { data });
}
