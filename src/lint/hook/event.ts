// The events with which Claude Code, VS Code's Copilot and Cursor call a hook after a tool has run, and the answer that each reads.
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { isRecord, jsonOrNothing } from "../../source/data/json-text.js";
import { diskSpeller, spelledAsOnDisk } from "../../workspace/spelling.js";

export interface EditEvent {
  /** The folder that the assistant works in. */
  readonly folder: string;
  /** The absolute paths of the files that the tool wrote. */
  readonly paths: readonly string[];
  /** The JSON document that gives the assistant `text`. */
  readonly answerWith: (text: string) => unknown;
}

type PathReader = (input: Record<string, unknown>) => unknown[];

const snakeCasePath: PathReader = ({ file_path }) => [file_path];
const camelCasePath: PathReader = ({ filePath }) => [filePath];

/** By `hook_event_name` and `tool_name`. VS Code ignores a hook's matcher, and calls it after a read too. */
const PATH_READERS = new Map<string, PathReader>([
  ["PostToolUse Edit", snakeCasePath],
  ["PostToolUse Write", snakeCasePath],
  ["PostToolUse create_file", camelCasePath],
  ["PostToolUse replace_string_in_file", camelCasePath],
  ["PostToolUse insert_edit_into_file", camelCasePath],
  ["PostToolUse edit_notebook_file", camelCasePath],
  [
    "PostToolUse multi_replace_string_in_file",
    ({ replacements }) => (Array.isArray(replacements) ? replacements.filter(isRecord).flatMap(camelCasePath) : []),
  ],
  [
    "PostToolUse apply_patch",
    ({ input }) =>
      typeof input === "string" ? (input.match(/(?<=^\*\*\* (?:Add File|Update File|Move to): ).*\S/gm) ?? []) : [],
  ],
  ["postToolUse Write", snakeCasePath],
]);

/** Undefined for anything but an edit. */
export function parseEditEvent(json: string): EditEvent | undefined {
  const event = jsonOrNothing(json);
  if (!isRecord(event) || !isRecord(event.tool_input)) return undefined;
  const { hook_event_name: hookEventName, tool_name: tool, cwd } = event;
  if (typeof hookEventName !== "string" || typeof tool !== "string") return undefined;
  const written = PATH_READERS.get(`${hookEventName} ${tool}`)?.(event.tool_input);
  if (!written) return undefined;
  const folder = spelledAsOnDisk(typeof cwd === "string" ? cwd : "");
  return {
    folder,
    paths: written
      .filter((path) => typeof path === "string")
      .map((path) => resolve(folder, path.startsWith("file://") ? fileURLToPath(path) : path))
      .map(diskSpeller()),
    answerWith: (text) =>
      hookEventName === "postToolUse"
        ? { additional_context: text }
        : { hookSpecificOutput: { hookEventName, additionalContext: text } },
  };
}
