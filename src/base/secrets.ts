// Finds credentials by their look, in any text: it must also work on comments, Python and lines that do not parse.
import { CREDENTIAL_NAME_END as NAME, mentionsCredential } from "./credential-names.js";
import { applyEdits, replace } from "./edit.js";
import { LIMITS } from "./limits.js";
import type { Span } from "./span.js";
import { escapeRegExp } from "./text.js";

export const MASK = "********";

const [CURLY_OPENING, CURLY_CLOSING] = ["“”„‘", "”“’"];

/** Each pattern's first group that matched is the secret. Repeats are bounded, since each takes a place on the stack. */
const QUOTED = String.raw`(?:\(\s*){0,999}(?:"((?:[^"\\\n]+|\\.|"(?=\w)){1,99999})|'((?:[^'\\\n]+|\\.){1,99999})|[${CURLY_OPENING}]([^${CURLY_CLOSING}\n]+))`;
const PART_VALUE = String.raw`(?:'([^\n'"{]{1,999})'|([^\s;"'{=][^\s;"']{0,9999}))`;
const WRAP = String.raw`[ \t]*\r?\n[ \t]+`;
const AFTER_NAME = [
  // A setting, a header entry, a JSON member, an assignment, or a variable that is set to a literal.
  new RegExp(String.raw`(?<!(?:GET|KEEP|DELETE)[ \t]+)${NAME}(?:\s*[=:]\s*|[ \t\u00a0]+|${WRAP})${QUOTED}`, "dgi"),
  new RegExp(
    String.raw`(?<!(?:ENV|SECRET)[ \t]+["'][\w-]{0,99})${NAME}["'](?:\s*[=:]\s*|[ \t]+(?:WITH[ \t]+)?|[ \t]+WITH${WRAP})${QUOTED}`,
    "dgi",
  ),
  new RegExp(String.raw`SERVER_ENV[ \t]+"[\w-]{0,99}${NAME}"[ \t]+${QUOTED}`, "dgi"),
  new RegExp(
    String.raw`KEEP[ \t]+SECRET[ \t]+[^\n]{1,199}?[ \t](?:WITH|TO|AS|IN|=)[ \t]+(?:${QUOTED}|\(*(\d[\d.]*))`,
    "dgi",
  ),
  // A setting whose value lacks its quotes.
  new RegExp(
    String.raw`^[ \t]*(?:WITH[ \t]+)?\w{0,99}${NAME}[ \t=:]+(?![ \t=:]|\(*GET\b|["'(${CURLY_OPENING}{])([^\r\n]+)`,
    "dgm",
  ),
  // A setting or an entry whose value is a number or a word, or literals joined by `+`.
  new RegExp(
    String.raw`^[ \t]*(?:WITH[ \t]+\w{0,99}${NAME}|(?:WITH[ \t]+SERVER_ENV|ADD)[ \t]+"[\w.-]{0,99}${NAME}")[ \t]+(?![^\n]*\b(?:GET|WITH|AS)[ \t])(\(*[\w-][^\r\n]*|\(*"[^"\n]*"[ \t]*\+[^\r\n]*)`,
    "dgim",
  ),
];
const EMBEDDED = [
  /:\/\/[^\s:/@"']*:([^\s/"']+)@/dg,
  /(?:password|pwd)=(?!["'=])([^\s;&"'][^\n;&"'`]{0,99}(?=;)|[^\s;&"']+)/dgi,
  // After a `;` it is a connection string, which may quote its value or put spaces round the `=`.
  /; ?(?:password|pwd) ?= ?(?:'([^\n'"{]{1,199})'|([^\s;"'{=][^\n;"'{]{0,99})(?=[;"]))/dgi,
];
/** Too unsure for a finding, and sure enough to hide. */
const IN_TEXT = [
  // A URL's query, an HTTP header as one string, and JSON inside a string.
  new RegExp(String.raw`[?&][\w-]{0,99}?${NAME}=(?!\{)([^\s&"'#]+)`, "dgi"),
  /(?:\bBearer|Authorization:[ \t]*Basic)[ \t]+(?=[^\s"']*[\d=]|[\w.~+/-]{16})([\w.~+/=-]+)/dg,
  new RegExp(String.raw`${NAME}\\"[ \t]*:[ \t]*\\"([^"\\\n]+)`, "dgi"),
  // A password with a slash in it, which a URL should have escaped.
  /:\/\/[^\s:/@"']*:(?!\d*\/)([^\s"'@]{1,199})@/dg,
  // A part of a connection string, such as `SharedAccessKey=`: after a `;`, or first in the string or the text.
  new RegExp(String.raw`; ?[\w ]{0,99}?(?:${NAME}|KEY)=${PART_VALUE}`, "dgi"),
  new RegExp(String.raw`(?:^|["'])\w{0,99}?(?:${NAME}|\BKEY|KEY(?==[^\s"']{1,999};))=${PART_VALUE}`, "dgi"),
  // A variable that is compared with its right value.
  new RegExp(String.raw`${NAME}\}[ \t]*(?:[=!]=|EQUALS)[ \t]*${QUOTED}`, "dgi"),
];

/** The passwords inside URLs and connection strings. */
export function findEmbeddedSecrets(text: string): Span[] {
  return /@|password|pwd/i.test(text) ? spansOf(text, EMBEDDED) : [];
}

/** Every part of `text` that looks like a credential, in order and without overlap. */
export function findSecrets(text: string): Span[] {
  if (!mentionsCredential(text) && !/bearer|:\/\//i.test(text)) return [];
  // Once a process holds much code, V8 gives each repeated character a place on the stack. So the middle of a line that
  // is over the limit is hidden unread.
  const cut = middleOfLongLine(text);
  if (!cut) return spansOf(text, [...AFTER_NAME, ...EMBEDDED, ...IN_TEXT]);
  const restored = (offset: number): number => (offset > cut.start ? offset + cut.end - cut.start : offset);
  const around = findSecrets(text.slice(0, cut.start) + text.slice(cut.end));
  return mergedSpans([cut, ...around.map(({ start, end }) => ({ start: restored(start), end: restored(end) }))]);
}

export function maskSecrets(text: string): string {
  return applyEdits(
    text,
    findSecrets(text).map((span) => replace(span, MASK)),
  );
}

/** As `maskSecrets`, and also hides `secrets`, wherever in the text they stand. */
export function withoutSecrets(text: string, secrets: Iterable<string>): string {
  return maskSecrets(hideValues(text, secrets, () => MASK));
}

/** Replaces each of `secrets`, also where JSON, SQL or a URL has escaped it. */
export function hideValues(text: string, secrets: Iterable<string>, maskOf: (found: string) => string): string {
  return [...secrets]
    .flatMap((secret) => spellingsOf(secret).map((spelling) => ({ secret, spelling })))
    .filter(({ spelling }) => spelling !== "" && text.includes(spelling))
    .sort((a, b) => b.spelling.length - a.spelling.length)
    .reduce(
      // To mask a few letters inside a word would give them away.
      (rest, { secret, spelling }) =>
        rest.replaceAll(/^.{1,3}$/su.test(secret) ? asWholeWord(spelling) : spelling, maskOf),
      text,
    );
}

function spellingsOf(secret: string): string[] {
  const inUrl = encodeURIComponent(Buffer.from(secret).toString());
  return [secret, JSON.stringify(secret).slice(1, -1), secret.replaceAll("'", "''"), inUrl];
}

function asWholeWord(text: string): RegExp {
  const letter = String.raw`[\p{L}\p{M}\p{N}_]`;
  return new RegExp(`(?<!${letter})${escapeRegExp(text)}(?!${letter})`, "gu");
}

/** Whether the value is filled in by the broker, from its own store. */
export function isSecretReference(value: string): boolean {
  return /\{(?:secret|env)\.\w+\}/.test(value);
}

/** A URL as it may be shown. */
export function withoutCredentials(url: string): string {
  return url.replace(/^([a-z][\w+.-]*:\/\/)?.*@/is, "$1");
}

function spansOf(text: string, patterns: readonly RegExp[]): Span[] {
  const found = patterns
    .flatMap((pattern) => [...text.matchAll(pattern)])
    .flatMap(({ indices }) => {
      const groups: readonly ([number, number] | undefined)[] = indices?.slice(1) ?? [];
      const [start, end] = groups.find((group) => group !== undefined) ?? [0, 0];
      return end > start && !isSecretReference(text.slice(start, end)) ? [{ start, end }] : [];
    });
  return mergedSpans(found);
}

/** What lies beyond half the limit from each end of the first line that is over the limit. */
function middleOfLongLine(text: string): Span | undefined {
  const { lineCharacters } = LIMITS;
  for (let start = 0; text.length - start > lineCharacters;) {
    const lineBreak = text.indexOf("\n", start);
    const end = lineBreak === -1 ? text.length : lineBreak;
    if (end - start > lineCharacters) return { start: start + lineCharacters / 2, end: end - lineCharacters / 2 };
    start = end + 1;
  }
  return undefined;
}

function mergedSpans(spans: Span[]): Span[] {
  const merged: Span[] = [];
  for (const span of spans.sort((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (last && span.start <= last.end) merged[merged.length - 1] = { ...last, end: Math.max(last.end, span.end) };
    else merged.push(span);
  }
  return merged;
}
