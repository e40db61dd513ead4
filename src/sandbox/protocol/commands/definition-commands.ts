// The commands that add, remove and switch off definitions.
import { KINDS, KINDS_IN_ORDER, type DefinitionKind } from "../../../base/kinds.js";
import { textAt } from "../../../base/span.js";
import { isScriptName } from "../../../project/script.js";
import { findScriptHeader } from "../../../source/script-header.js";
import { parseBody, problemsOf } from "./body.js";
import { unquoted } from "../command-text.js";
import type { CommandContext } from "../context.js";
import type { StoredDefinition } from "../store.js";
import { licenceRefusal } from "./licence.js";
import { failed, succeeded, type CommandResult, type CommandError } from "../replies.js";

/** `project` is the broker project that is being loaded, if one is. */
export function addDefinition(
  verb: string,
  argument: string,
  context: CommandContext,
  project?: string,
): CommandResult {
  const read = readAdded(verb, argument);
  if (!Array.isArray(read)) return read;
  for (const held of read) {
    const refusal = refusalToAdd(held, context);
    if (refusal) return { ...refusal, entity: entityOf(held) };
  }
  for (const held of read) {
    // A broker project still owns what is replaced, and brings its own version back at the next restart.
    context.store.put({ ...held, project: project ?? context.store.get(held.kind, held.name)?.project });
  }
  const entity = entityOf(read.at(-1) ?? read[0]);
  return succeeded(`${entity.type} '${entity.name}' added successfully!`, { entity });
}

/** What an add or remove command is about, as far as its text shows. */
export function commandSubjectOf(verb: string, argument: string): Pick<StoredDefinition, "kind" | "name"> | undefined {
  const removed = kindRemovedBy(verb);
  if (removed) return { kind: removed, name: unquoted(argument) };
  if (!verb.startsWith("-add") || verb === "-addProject") return undefined;
  const read = readAdded(verb, argument);
  return Array.isArray(read) ? read[0] : undefined;
}

export function kindRemovedBy(verb: string): DefinitionKind | undefined {
  return KINDS_IN_ORDER.find((kind) => KINDS[kind].remove === verb);
}

export function entityOf({ kind, name }: Pick<StoredDefinition, "kind" | "name">): { type: string; name: string } {
  return { type: kind.charAt(0).toUpperCase() + kind.slice(1), name };
}

function readAdded(verb: string, argument: string): [StoredDefinition, ...StoredDefinition[]] | CommandResult {
  return verb === KINDS.python.add ? readScript(argument) : readDefinitions(verb, argument);
}

function readScript(source: string): [StoredDefinition] | CommandResult {
  const name = findScriptHeader(source)?.name;
  if (name !== undefined && isScriptName(name)) return [{ kind: "python", name, source }];
  return failed("Python import failed: the script has no valid Script Name comment.");
}

function readDefinitions(verb: string, text: string): [StoredDefinition, ...StoredDefinition[]] | CommandResult {
  const { definitions, syntaxErrors } = parseBody(text);
  const [first, ...others] = definitions.map((definition): StoredDefinition => {
    if (definitions.length > 1) {
      return { kind: definition.kind, name: definition.name.text, source: textAt(text, definition.span) };
    }
    return { kind: definition.kind, name: definition.name.text, source: text, definition };
  });
  if (syntaxErrors.length > 0 || !first) return syntaxFailure(syntaxErrors);
  const refuse = (message: string): CommandResult => syntaxFailure([{ message, code: "LOT1001", line: 1, column: 1 }]);
  if (!text.startsWith("DEFINE")) return refuse("Expected DEFINE.");
  if ([first, ...others].some(({ kind }) => KINDS[kind].add !== verb)) return refuse(`${verb} takes another kind.`);
  if (others.length > 0 && first.kind !== "thing") return refuse(`${verb} takes one definition.`);
  return [first, ...others];
}

function syntaxFailure(problems: readonly CommandError[]): CommandResult {
  const { message = "", line = 1, column = 1, suggestions = [] } = problems[0] ?? {};
  const advice = suggestions.length > 0 ? `\nSuggestions:\n${suggestions.join("\n")}` : "";
  const sentence = `Parsing error: ${message} (${line},${column})${advice}`;
  return failed(`Parsing error: ${message}`, { code: "LOT1001", problems, sentence });
}

function refusalToAdd(held: StoredDefinition, context: CommandContext): CommandResult | undefined {
  const { store, protocol } = context;
  const { kind, name, source, definition } = held;
  const owner = kind === "thing" ? undefined : store.ownerOf(name);
  if (owner !== undefined) return failed(`'${name}' is owned by THING ${owner}`);
  const rival = kind === "route" ? "agent" : kind === "agent" ? "route" : undefined;
  const isTaken = (protocol === 1 || kind === "rule") && store.get(kind, name);
  if (isTaken || (rival && store.get(rival, name))) return failed(`'${name}' already exists`);
  const problems = definition ? problemsOf(source, definition, (...key) => store.get(...key), context) : [];
  return problems[0] ? failed(problems[0].message, { problems }) : licenceRefusal(held, context);
}

export function removeDefinition(kind: DefinitionKind, argument: string, { store }: CommandContext): CommandResult {
  const name = unquoted(argument);
  const entity = entityOf({ kind, name });
  const held = store.get(kind, name);
  const owner = kind === "thing" ? undefined : store.ownerOf(name);
  if (owner !== undefined) return failed(`'${name}' is owned by THING ${owner}`, { entity });
  if (!held) {
    return failed(`${entity.type} '${name}' not found.`, { entity, sentence: `${entity.type} ${name} not found.` });
  }
  if (held.builtIn === "locked") return failed(`Rule '${name}' is built in, and cannot be removed.`, { entity });
  const user = (kind === "route" || kind === "thing" ? store.all() : []).find(({ definition }) =>
    kind === "route"
      ? definition?.kind === "agent" && definition.llmRoute.text === name
      : definition?.kind === "thing" && definition.parent?.text === name,
  );
  if (user) return failed(`${entity.type} '${name}' is in use by '${user.name}'.`, { entity });
  store.delete(kind, name);
  return succeeded(`${entity.type} '${name}' removed successfully!`, { entity });
}

/** A broker switches a definition off by writing a line into its stored source. */
export function setDisabled(
  kind: DefinitionKind,
  isDisabled: boolean,
  argument: string,
  context: CommandContext,
): CommandResult {
  const entity = entityOf({ kind, name: unquoted(argument) });
  const held = context.store.get(kind, entity.name);
  if (!held) return failed(`${entity.type} '${entity.name}' not found.`, { entity });
  const enabled = held.source.replace(/\n[ \t]*DISABLE[ \t]+true[ \t]*$/gim, "");
  context.store.put({ ...held, definition: undefined, source: isDisabled ? `${enabled}\nDISABLE true` : enabled });
  return succeeded(`${entity.type} '${entity.name}' ${isDisabled ? "disabled" : "enabled"} successfully!`, { entity });
}
