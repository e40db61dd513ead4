// The entries that make an assistant run `lot hook` after each edit.
import { join } from "node:path";
import { parse, type ParseError } from "jsonc-parser";
import { LotError } from "../base/errors.js";
import { isRecord } from "../source/data/json-text.js";
import { displayPath } from "../workspace/display-path.js";
import { isFile } from "../workspace/folders.js";
import { loadText } from "../workspace/text-file.js";
import { withJsonEdits, type JsonEdit } from "./edit-json.js";
import type { InitFile } from "./plan-init.js";

const command = "lot hook";

const HOOKS = {
  claude: {
    file: ".claude/settings.json",
    event: "PostToolUse",
    entry: { matcher: "Edit|Write", hooks: [{ type: "command", command }] },
  },
  cursor: { file: ".cursor/hooks.json", event: "postToolUse", entry: { matcher: "Write", command } },
  copilot: { file: ".github/hooks/lot.json", event: "PostToolUse", entry: { type: "command", command } },
};

export type Assistant = keyof typeof HOOKS;

export const ASSISTANTS = Object.keys(HOOKS) as Assistant[];

/** The assistant's settings with the entry after those that are there, unless one runs `lot hook` already. */
export function planAssistantHook(folder: string, assistant: Assistant): InitFile {
  const { file, event, entry } = HOOKS[assistant];
  const path = join(folder, file);
  const old = isFile(path) ? loadText(path) : undefined;
  const text = old?.text.trim() ? old.text : "{}\n";
  const errors: ParseError[] = [];
  const settings: unknown = parse(text, errors, { allowTrailingComma: true });
  const { hooks = {}, version } = isRecord(settings) ? settings : { hooks: null };
  const { [event]: entries = [] } = isRecord(hooks) ? hooks : { [event]: null };
  if (errors.length > 0 || !Array.isArray(entries)) {
    const cause = errors.length > 0 ? "it is not valid JSON" : `it has no place for a list at \`hooks.${event}\``;
    throw new LotError("input", `Cannot add a hook to ${displayPath(path)}: ${cause}. Nothing was written.`, {
      hint: "Correct the file, and run the command again.",
    });
  }
  if (/\blot(?:\.\w+)?(?:\\")? hook\b/.test(JSON.stringify(entries))) return { path };
  const versionEdit: JsonEdit[] = assistant === "cursor" && version === undefined ? [[["version"], 1]] : [];
  return { path, old, text: withJsonEdits(text, [...versionEdit, [["hooks", event, -1], entry]]) };
}
