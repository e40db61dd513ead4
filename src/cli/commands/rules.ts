import { RULES } from "../../../rules/index.js";
import { LotError } from "../../base/errors.js";
import { checkRuleSettings, unknownRuleHint } from "../../lint/rule-settings.js";
import { DOCUMENTED_RULES, renderRule, renderRuleList, ruleAsJson } from "../../lint/rule-text.js";
import { renderSettings, settingsInForce } from "../../lint/settings-text.js";
import { displayPath } from "../../workspace/display-path.js";
import { loadSettings } from "../../workspace/load-settings.js";
import { projectRootAt } from "../../workspace/locate.js";
import { defineCommand } from "../define-command.js";
import { ExitCode } from "../exit-code.js";
import { formatOption } from "../flags.js";
import type { Terminal } from "../terminal.js";

interface Flags {
  readonly format: "pretty" | "json";
  readonly settings?: boolean;
}

export default defineCommand<[id: string | undefined], Flags>({
  configure: (command) =>
    command
      .argument("[id]", "the rule to explain")
      .option("--settings", "show each setting in force, and the file and line that it came from")
      .addOption(formatOption("pretty", "json")),
  examples: [
    ["lot rules", "list every rule"],
    ["lot rules missing-cast", "explain one, with a bad and a good example"],
    ["lot rules --settings", "see what lot.config.json and AGENTS.md have set"],
  ],
  run([id], { format, settings }, terminal) {
    if (settings && id !== undefined) {
      throw new LotError("usage", "--settings takes no rule id.", { hint: "Run `lot rules --settings` alone." });
    }
    if (settings) printSettings(format, terminal);
    else if (id !== undefined) printRule(id, format, terminal);
    else if (format === "json") terminal.printJson({ rules: DOCUMENTED_RULES.map(ruleAsJson) });
    else terminal.print(renderRuleList(terminal.style));
    return Promise.resolve(ExitCode.Ok);
  },
});

function printSettings(format: Flags["format"], terminal: Terminal): void {
  const { settings } = loadSettings(projectRootAt(process.cwd()));
  checkRuleSettings(settings, RULES);
  const conventions = settings.conventions && displayPath(settings.conventions.file);
  if (format === "json") terminal.printJson({ conventions, settings: settingsInForce(settings) });
  else terminal.print(renderSettings(settings, terminal.style));
}

function printRule(id: string, format: Flags["format"], terminal: Terminal): void {
  const rule = DOCUMENTED_RULES.find((each) => each.id === id);
  if (!rule)
    throw new LotError("usage", `No rule is named \`${id}\`.`, { hint: unknownRuleHint(id, DOCUMENTED_RULES) });
  if (format === "json") terminal.printJson(ruleAsJson(rule));
  else terminal.print(renderRule(rule, terminal.style));
}
