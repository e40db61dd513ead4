/** `1 error`, `2,000 errors`. */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${count === 1 ? singular : plural}`;
}

/** `a`, `a and b`, `a, b and c`. */
export function listed(items: readonly string[], conjunction: "and" | "or" = "and"): string {
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} ${conjunction} ${items.at(-1) ?? ""}`;
}

/** Each word in backticks, as a message shows it. */
export function asCode(words: Iterable<string>): string[] {
  return Array.from(words, (word) => `\`${word}\``);
}

/** `a, b, c and 7 more`. */
export function someOf(names: readonly string[], most = 5): string {
  return names.length > most ? `${names.slice(0, most).join(", ")} and ${names.length - most} more` : names.join(", ");
}

// Control characters but tab and line feed, and the marks that reverse the direction of text.
// eslint-disable-next-line no-control-regex
const UNPRINTABLE = /[\u0000-\u0008\u000b-\u001f\u007f-\u009f\u202a-\u202e\u2066-\u2069]/g;

/** Text from a file, broker or server, made unable to steer a terminal. Each character stays one character. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => {
    const code = character.charCodeAt(0);
    return code < 0x20 ? String.fromCharCode(0x2400 + code) : "\ufffd";
  });
}

/** As `printable`, and unable to start a line of its own, which a CI log might take for a command. */
export function oneLine(text: string): string {
  return printable(text).replaceAll("\n", "\u240a").replaceAll("\t", "\u2409");
}

/** JSON that cannot steer a terminal either: `JSON.stringify` escapes only the first 32 control characters. */
export function renderJson(document: unknown, indent = 2): string {
  return JSON.stringify(document, undefined, indent).replace(UNPRINTABLE, unicodeEscape);
}

/** One UTF-16 code unit, as JSON spells it. */
export function unicodeEscape(unit: string): string {
  return `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** Orders by UTF-16 code units, so that the order is the same in every locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** Puts `indent` before each line that is not empty. */
export function indented(text: string, indent: string): string {
  return text.replace(/^(?=.)/gm, indent);
}

/** Replaces each line break, and the white space around it, with one space. */
export function joinLines(text: string): string {
  return text.replace(/\s*\n\s*/g, " ");
}

/** `RegExp.escape`, which Node 20 lacks. */
export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}
