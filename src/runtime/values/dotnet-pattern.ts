// Respells a .NET pattern for JavaScript. Left as it is, `\w` would miss `ö`, and `$` a line that ends in a line feed.

const WORD = String.raw`\p{L}\p{Mn}\p{Nd}\p{Pc}`;
const ESCAPE = String.raw`\\(?:[pP]\{[^}]*\}|u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[A-Z]|k<\w+>|.)`;
const TOKEN = new RegExp(String.raw`${ESCAPE}|\[\^?\]?(?:\\.|[^\]\\])*\]|\{\d+(?:,\d*)?\}|.`, "gsu");
const CLASS_ITEM = new RegExp(`${ESCAPE}|.`, "gsu");
const END = String.raw`(?![\s\S])`;
const END_OR_LAST_LINE_FEED = String.raw`(?=\n?${END})`;

const ANYWHERE: Readonly<Record<string, string>> = {
  "\\w": `[${WORD}]`,
  "\\W": `[^${WORD}]`,
  "\\d": String.raw`\p{Nd}`,
  "\\D": String.raw`\P{Nd}`,
  "\\a": String.raw`\x07`,
  "\\e": String.raw`\x1b`,
};

const OUTSIDE_CLASSES: Readonly<Record<string, string>> = {
  "\\b": `(?:(?<=[${WORD}])(?![${WORD}])|(?<![${WORD}])(?=[${WORD}]))`,
  "\\B": `(?:(?<=[${WORD}])(?=[${WORD}])|(?<![${WORD}])(?![${WORD}]))`,
  "\\A": "^",
  "\\z": END,
  "\\Z": END_OR_LAST_LINE_FEED,
  "{": "\\{",
  "}": "\\}",
  "]": "\\]",
};

/** Throws if JavaScript has nothing like one of its parts. */
export function regExpOf(pattern: string, flags: string): RegExp {
  const [lead = "", options = ""] = /^\(\?([ims]+)\)/.exec(pattern) ?? [];
  const byOption: Readonly<Record<string, string>> = {
    ".": options.includes("s") ? String.raw`[\s\S]` : String.raw`[^\n]`,
    "^": options.includes("m") ? String.raw`(?<![^\n])` : "^",
    $: options.includes("m") ? String.raw`(?![^\n])` : END_OR_LAST_LINE_FEED,
  };
  const source = pattern.slice(lead.length).replace(TOKEN, (token) => {
    if (token.length > 1 && token.startsWith("[")) return classOf(token);
    return byOption[token] ?? OUTSIDE_CLASSES[token] ?? (token.startsWith("\\") ? itemOf(token) : token);
  });
  return new RegExp(source, `${flags}v${options.includes("i") ? "i" : ""}`);
}

function classOf(token: string): string {
  const opener = token.startsWith("[^") ? "[^" : "[";
  const items = token.slice(opener.length, -1).match(CLASS_ITEM) ?? [];
  const isOne = (item: string | undefined): item is string => item !== undefined && !/^\\[wdsp]/i.test(item);
  let inside = "";
  for (let at = 0; at < items.length; at++) {
    const [item = "", next, last] = items.slice(at, at + 3);
    if (at > 0 && item === "-" && next === "[") throw new Error("Class subtraction is not supported");
    const isRange = next === "-" && isOne(item) && isOne(last);
    inside += isRange ? `${itemOf(item)}-${itemOf(last)}` : itemOf(item);
    if (isRange) at += 2;
  }
  return `${opener}${inside}]`;
}

/** One character or escape. .NET lets a backslash stand before any mark, and JavaScript only before some. */
function itemOf(item: string): string {
  const mark = /^\\?([^A-Za-z\d])$/su.exec(item)?.[1];
  return ANYWHERE[item] ?? (mark === undefined ? item : `\\u{${(mark.codePointAt(0) ?? 0).toString(16)}}`);
}
