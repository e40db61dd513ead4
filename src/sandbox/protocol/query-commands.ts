// The commands of a 2.x broker that change nothing.
import { keyOf } from "../../base/kinds.js";
import { counted } from "../../base/text.js";
import { keyOfDefinition } from "../../runtime/world.js";
import { parseBody, problemsOf } from "./body.js";
import { unquoted } from "./command-text.js";
import type { Context, Handler } from "./context.js";
import { failed, succeeded, type Outcome } from "./replies.js";

export const QUERY_COMMANDS: Readonly<Record<string, Handler>> = {
  "-listEntities": listEntities,
  "-listRoutes": (_, { holdings, statusOf }) => {
    const data = holdings.all("route").map(({ name, definition }) => ({
      name,
      type: definition?.kind === "route" ? definition.type.text : undefined,
      ...statusOf(name),
    }));
    return succeeded(`${counted(data.length, "route")}.`, { data });
  },
  "-listAgents": lister("agent"),
  "-listThings": lister("thing"),
  "-listThemes": lister("theme"),
  "-listPanels": lister("panel"),
  "-listProjects": (_, { holdings }) => {
    const names = new Set(holdings.all().flatMap(({ project }) => project ?? []));
    return succeeded(`${counted(names.size, "project")}.`, { data: [...names].map((name) => ({ name })) });
  },
  "-panelCode": (argument, { holdings }) => {
    const panel = holdings.get("panel", unquoted(argument));
    return panel ? succeeded("Panel code.", { data: { code: panel.source } }) : failed(`Panel ${argument} not found.`);
  },
  "-checkRouteConnection": (argument, { holdings, statusOf }) => {
    const name = unquoted(argument);
    if (!holdings.get("route", name)) return failed(`Route '${name}' not found.`);
    const runtime = { name, ...statusOf(name) };
    return { success: runtime.health !== "Red", message: `Route '${name}': ${runtime.connection}`, data: { runtime } };
  },
  "-getPendingStatus": listPending,
  "-validateLot": validate,
};

function listEntities(_: string, { holdings }: Context): Outcome {
  const entities = holdings.all().map(({ kind, name, project }) => ({
    type: kind,
    name,
    origin: project === undefined ? { kind: "adhoc" } : { kind: "project", project, file: `${project}.lotnb`, cell: 1 },
  }));
  return succeeded(`${counted(entities.length, "entity", "entities")}.`, { data: { entities } });
}

function lister(kind: "agent" | "thing" | "theme" | "panel"): Handler {
  return (_, { holdings }) => {
    const data = holdings.all(kind).map(({ name }) => ({ name }));
    return succeeded(`${counted(data.length, kind)}.`, { data });
  };
}

function listPending(_: string, { holdings }: Context): Outcome {
  const pending = holdings.all().flatMap(({ kind, name, definition }) => {
    const missing = definition && (kind === "action" || kind === "model") ? holdings.missingFor(definition) : [];
    return missing.length > 0 ? [{ type: kind, name, waitingFor: missing.map((each) => each.name) }] : [];
  });
  return succeeded(`${pending.length} pending.`, { data: { pending } });
}

/** Invalid code still gives `success: true`: the least convenient reading, since only `data.valid` then tells. */
function validate(argument: string, context: Context): Outcome {
  const text = argument.replace(/^--isolated\s+/, "");
  const { definitions, syntaxErrors } = parseBody(text);
  const sent = new Map(definitions.map((each) => [keyOfDefinition(each), each]));
  const lookUp: Parameters<typeof problemsOf>[2] = (kind, name) => {
    const definition = sent.get(keyOf({ kind, name }));
    return definition ? { definition } : text === argument ? context.holdings.get(kind, name) : undefined;
  };
  const errors = [...syntaxErrors, ...definitions.flatMap((each) => problemsOf(text, each, lookUp, context))];
  const data = { valid: errors.length === 0, errors, warnings: [] };
  return succeeded(data.valid ? "Valid." : `${counted(errors.length, "error")}.`, { data });
}
