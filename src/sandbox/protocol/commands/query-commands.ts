// The commands of a 2.x broker that change nothing.
import { keyOf } from "../../../base/kinds.js";
import { counted } from "../../../base/text.js";
import { keyOfDefinition } from "../../../runtime/broker-state.js";
import { parseBody, problemsOf } from "./body.js";
import { unquoted } from "../command-text.js";
import type { CommandContext, CommandHandler } from "../context.js";
import { failed, succeeded, type CommandError, type CommandResult } from "../replies.js";

export const QUERY_COMMANDS: Readonly<Record<string, CommandHandler>> = {
  "-listEntities": listEntities,
  "-listRoutes": listRoutes,
  "-listAgents": lister("agent"),
  "-listThings": lister("thing"),
  "-listThemes": lister("theme"),
  "-listPanels": lister("panel"),
  "-panelCode": (argument, { store }) => {
    const panel = store.get("panel", unquoted(argument));
    return panel ? succeeded("Panel code.", { data: { code: panel.source } }) : failed(`Panel ${argument} not found.`);
  },
  "-checkRouteConnection": (argument, { store, statusOf }) => {
    const name = unquoted(argument);
    if (!store.get("route", name)) return failed(`Route '${name}' not found.`);
    const runtime = { name, ...statusOf(name) };
    return { success: runtime.health !== "Red", message: `Route '${name}': ${runtime.connection}`, data: { runtime } };
  },
  "-getPendingStatus": listPending,
  "-validateLot": validate,
};

export function listRoutes(_: string, { store, statusOf }: CommandContext): CommandResult {
  const data = store.all("route").map(({ name, definition }) => ({
    name,
    type: definition?.kind === "route" ? definition.type.text : undefined,
    ...statusOf(name),
  }));
  return succeeded(`${counted(data.length, "route")}.`, { data });
}

function listEntities(_: string, { store }: CommandContext): CommandResult {
  const entities = store.all().map(({ kind, name, project }) => ({
    type: kind,
    name,
    origin: project === undefined ? { kind: "adhoc" } : { kind: "project", project, file: `${project}.lotnb`, cell: 1 },
  }));
  return succeeded(`${counted(entities.length, "entity", "entities")}.`, { data: { entities } });
}

function lister(kind: "agent" | "thing" | "theme" | "panel"): CommandHandler {
  return (_, { store }) => {
    const data = store.all(kind).map(({ name }) => ({ name }));
    return succeeded(`${counted(data.length, kind)}.`, { data });
  };
}

function listPending(_: string, { store }: CommandContext): CommandResult {
  const pending = store.all().flatMap(({ kind, name, definition }) => {
    const missing = definition && (kind === "action" || kind === "model") ? store.missingFor(definition) : [];
    return missing.length > 0 ? [{ type: kind, name, waitingFor: missing.map((each) => each.name) }] : [];
  });
  return succeeded(`${pending.length} pending.`, { data: { pending } });
}

/**
 * Invalid code still gives `success: true`, with `data.valid` false. What a real broker does is not known, and this is
 * the harder case for a client.
 */
export function validate(
  argument: string,
  context: CommandContext,
): CommandResult & { data: { valid: boolean; errors: CommandError[] } } {
  const text = argument.replace(/^--isolated\s+/, "");
  const { definitions, syntaxErrors } = parseBody(text);
  const sent = new Map(definitions.map((each) => [keyOfDefinition(each), each]));
  const lookUp: Parameters<typeof problemsOf>[2] = (kind, name) => {
    const definition = sent.get(keyOf({ kind, name }));
    return definition ? { definition } : text === argument ? context.store.get(kind, name) : undefined;
  };
  const errors = [...syntaxErrors, ...definitions.flatMap((each) => problemsOf(text, each, lookUp, context))];
  const data = { valid: errors.length === 0, errors, warnings: [] };
  return { ...succeeded(data.valid ? "Valid." : `${counted(errors.length, "error")}.`), data };
}
