// Picks the handler of a command, by what a broker of that version knows.
import { KINDS, KINDS_IN_ORDER } from "../../../base/kinds.js";
import { brokerDoes } from "../../../language/broker-versions.js";
import type { CommandContext, CommandHandler } from "../context.js";
import { addDefinition, kindRemovedBy, removeDefinition, setDisabled } from "./definition-commands.js";
import { dryRun, EDITOR_COMMANDS } from "./editor-commands.js";
import { PROJECT_COMMANDS } from "./project-commands.js";
import { QUERY_COMMANDS } from "./query-commands.js";
import { failed, type CommandResult } from "../replies.js";
import { SETTING_COMMANDS } from "./setting-commands.js";

const ADD_VERBS = new Set<string>(KINDS_IN_ORDER.map((kind) => KINDS[kind].add));
const DRY_RUN_VERBS: readonly string[] = (["action", "model", "route", "rule", "thing"] as const).map(
  (kind) => KINDS[kind].add,
);

const SWITCH_COMMANDS: Readonly<Record<string, CommandHandler>> = {
  "-disableAction": (...rest) => setDisabled("action", true, ...rest),
  "-enableAction": (...rest) => setDisabled("action", false, ...rest),
  "-disableRoute": (...rest) => setDisabled("route", true, ...rest),
  "-enableRoute": (...rest) => setDisabled("route", false, ...rest),
  "-disableAgent": (...rest) => setDisabled("agent", true, ...rest),
  "-enableAgent": (...rest) => setDisabled("agent", false, ...rest),
};

export function runCommand(written: string, argument: string, context: CommandContext): CommandResult {
  const verb = written.replace(/Connector(?=s?$)/, "Route");
  if (!verb.startsWith("-") || !isKnown(verb, context)) return unknownCommand(written);
  const [dryRunFlag] =
    (context.protocol === 2 && DRY_RUN_VERBS.includes(verb) ? /^\s*--dryRun\s+/.exec(argument) : null) ?? [];
  if (dryRunFlag !== undefined) return dryRun(verb, argument.slice(dryRunFlag.length), context);
  if (ADD_VERBS.has(verb)) return addDefinition(verb, argument, context);
  const removed = kindRemovedBy(verb);
  if (removed) return removeDefinition(removed, argument, context);
  if (verb === "-runAction") {
    const [, name = "", json = ""] = /^(\S*)\s*([^]*)$/.exec(argument) ?? [];
    return context.runAction?.(name, json) ?? failed("This sandbox stores definitions, and does not run them.");
  }
  const handler =
    SETTING_COMMANDS[verb] ??
    QUERY_COMMANDS[verb] ??
    SWITCH_COMMANDS[verb] ??
    PROJECT_COMMANDS[verb] ??
    EDITOR_COMMANDS[verb];
  return handler ? handler(argument, context) : unknownCommand(written);
}

export function unknownCommand(verb: string): CommandResult {
  const sentence = `Unknown command: ${verb}`;
  return failed(sentence, { sentence });
}

function isKnown(verb: string, { protocol, version }: CommandContext): boolean {
  if (verb in SETTING_COMMANDS) return brokerDoes("have-env-and-secrets", version) !== false;
  if (/Python(?:Scripts)?$/.test(verb)) return brokerDoes("have-python", version) !== false;
  if (/^-(?:removeAll(?:Models|Actions|Routes)|lotDiagnostic)$/.test(verb)) return true;
  return protocol === 2 || /^-(?:add|remove|run)(?:Model|Action|Route|Rule|Visu)$/.test(verb);
}
