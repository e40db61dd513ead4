// The commands that the vendor's editor sends, and lot does not. Little is documented of their replies, so the keys
// under `data` are our own.
import { isDefinitionKind, nounOfKind, type DefinitionKind } from "../../../base/kinds.js";
import { counted } from "../../../base/text.js";
import { expansionOf, refusalOf, templatesAmong } from "../../../language/things/expand.js";
import { ROUTE_TYPES, routeTypeNamed, type BlockFacts } from "../../../project/routes/route-types.js";
import { unquoted } from "../command-text.js";
import type { CommandContext, CommandHandler } from "../context.js";
import { failed, succeeded, type CommandResult } from "../replies.js";
import { parseBody } from "./body.js";
import { entityOf, removeDefinition } from "./definition-commands.js";
import { listRoutes, validate } from "./query-commands.js";

export const EDITOR_COMMANDS: Readonly<Record<string, CommandHandler>> = {
  "-connectionStatus": listRoutes,
  "-listTemplates": () =>
    succeeded(`${counted(ROUTE_TYPES.length, "template")}.`, { data: ROUTE_TYPES.map(({ name }) => name) }),
  "-routeCode": routeTemplate,
  "-lotDiagnostic": diagnose,
  "-removeAllModels": removerOf("model"),
  "-removeAllActions": removerOf("action"),
  "-removeAllRoutes": removerOf("route"),
  "-removeAllPythonScripts": removerOf("python"),
  "-removeAllThemes": removerOf("theme"),
  "-removeAllProjectRules": removerOf("rule"),
};

/** An add with `--dryRun`, which stores nothing. Of a Thing it also gives the code of each child. */
export function dryRun(verb: string, text: string, context: CommandContext): CommandResult {
  const result = validate(text, context);
  if (verb !== "-addThing") return { ...result, command: "ValidateLot" };
  const sent = parseBody(text).definitions.filter((each) => each.kind === "thing");
  const held = context.store
    .all("thing")
    .flatMap(({ name, definition }) =>
      definition?.kind === "thing" && !sent.some((each) => each.name.text === name) ? definition : [],
    );
  const templates = templatesAmong([...sent, ...held]);
  const expansions = sent.filter(({ isTemplate }) => !isTemplate).map((root) => expansionOf(root, templates));
  const refusal = expansions
    .map((each) => refusalOf(each, ({ kind, name }) => !!context.store.get(kind, name)))
    .find(Boolean);
  if (refusal) return failed(refusal.message);
  const children = expansions
    .flatMap((each) => each.children)
    .map(({ kind, name, text: code }) => ({ type: kind, name, code }));
  return { ...result, data: { ...result.data, children } };
}

/** Leaves the built-in rules, and what another definition needs. */
function removerOf(kind: DefinitionKind): CommandHandler {
  return (_, context) => {
    const own = context.store.all(kind).filter(({ builtIn }) => !builtIn);
    const refusal = own.map(({ name }) => removeDefinition(kind, name, context)).find(({ success }) => !success);
    return refusal ?? succeeded(`${counted(own.length, nounOfKind(kind))} removed successfully!`);
  };
}

function diagnose(argument: string, context: CommandContext): CommandResult {
  const [, word = "", rest = ""] = /^\s*(\S*)\s*([^]*)$/.exec(argument) ?? [];
  const [kind, name] = [word.toLowerCase().replace("connector", "route"), unquoted(rest)];
  if (!isDefinitionKind(kind) || name === "") return failed("Invalid format. Use: -lotDiagnostic <kind> <name>");
  const [entity, held] = [entityOf({ kind, name }), context.store.get(kind, name)];
  if (!held) return failed(`${entity.type} '${name}' not found.`, { entity });
  const verdict = kind === "python" ? { valid: true, errors: [] } : validate(held.source, context).data;
  const waitingFor = held.definition ? context.store.missingFor(held.definition).map((each) => each.name) : [];
  const problems = [
    ...verdict.errors.map(({ message }) => `${message}.`),
    ...waitingFor.map((each) => `It waits for '${each}'.`),
  ];
  const data = { ...verdict, waitingFor, runtime: kind === "route" ? context.statusOf(name) : undefined };
  return succeeded(`${entity.type} '${name}': ${problems.join(" ") || "nothing is known against it."}`, {
    entity,
    data,
  });
}

/** A blank reads `#Name,type,Description,regex,required#`. A template ends in a block that its user must cut off. */
function routeTemplate(argument: string): CommandResult {
  const type = routeTypeNamed(unquoted(argument).toUpperCase());
  if (!type) return failed(`Template '${unquoted(argument)}' not found.`);
  const blocks = type.configBlocks.flatMap((block) => [
    `    ADD ${block}`,
    ...settingLinesOf(type.blocks.get(block)?.()),
  ]);
  const code = [
    `DEFINE ROUTE #Name,string,The name of the route,.*,true# WITH TYPE ${type.name}`,
    ...blocks,
    "    ADD METADATA",
  ].join("\n");
  return succeeded(`Template of ${type.name}.`, { data: code, sentence: code });
}

function settingLinesOf(facts: BlockFacts | undefined): string[] {
  facts?.validate({});
  const required = facts?.validate.errors?.map(({ params }): unknown => params.missingProperty) ?? [];
  return Array.from(facts?.keys ?? [], ([key, { type = "string", enum: choices }]) => {
    const blank = `#${key},${type},${key.toLowerCase().replaceAll("_", " ")},${choices?.join("|") ?? ".*"},${String(required.includes(key))}#`;
    return `        WITH ${key} ${type === "string" ? `"${blank}"` : blank}`;
  });
}
