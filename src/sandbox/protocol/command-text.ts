// Parses a command as a broker does, which includes stripping whatever looks like a comment.
import type { ReceivedCommand } from "./options.js";

const LOT_STRING_OR_COMMENT = /("[^"\\]*(?:\\[^][^"\\]*)*")|\/\/.*|-- .*|\/\*[^]*?\*\//g;
/** Only a one-line string in double quotes is known to protect Python from the broker's comment remover. */
const PYTHON_STRING_OR_COMMENT = /("[^"\\\n]*(?:\\.[^"\\\n]*)*")|\/\/.*|-- .*|\/\*[^]*?\*\//g;

export function parseCommand(
  text: string,
  takesRequestId: boolean,
): Pick<ReceivedCommand, "verb" | "argument" | "requestId"> {
  const [head = "", word = ""] = /^\s*(\S*)\s?/.exec(text) ?? [];
  const verb = word.replace(/^--/, "-").replace(/(?<=\w)-(\w)/g, (_, letter: string) => letter.toUpperCase());
  const pattern = verb === "-addPython" ? PYTHON_STRING_OR_COMMENT : LOT_STRING_OR_COMMENT;
  const body = text.slice(head.length);
  // The vendor's client sends base64 unquoted, so a broker cannot take its `//` for a comment.
  const rest = (
    verb === "-addProject"
      ? body
      : body.replace(pattern, (found, string?: string) => string ?? found.replace(/[^\n]/g, ""))
  ).trimEnd();
  const id = takesRequestId ? /(?:^|\s)-requestId (\S+)$/.exec(rest) : null;
  return { verb, argument: id ? rest.slice(0, id.index).trimEnd() : rest, requestId: id?.[1] };
}

export function isChange(verb: string): boolean {
  return /^-(?:add|remove|set|disable|enable|load|unload|duplicate)/.test(verb);
}

/** A name or value without the double quotes that group it. */
export function unquoted(text: string): string {
  return text.trim().replace(/^"([^]*)"$/, "$1");
}
