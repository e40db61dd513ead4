// Which values are credentials: in a definition, in prose, and among env values. `base/secrets.ts` hides them in output.
import { isCredentialName } from "../base/credential-names.js";
import { findEmbeddedSecrets, isSecretReference } from "../base/secrets.js";
import { textAt, type Span } from "../base/span.js";
import { textOf } from "../syntax/tree/settings.js";
import type { Agent, Block, Comment, Route, Setting, SettingValue } from "../syntax/tree/tree.js";
import { blocksUnder } from "../syntax/tree/walk.js";
import { PLACEHOLDER } from "./literals/placeholder.js";

export interface Credential {
  readonly span: Span;
  /** Whether it is plainly a blank to fill in, such as `<password>`. */
  readonly isBlank: boolean;
  /** The setting or header that holds it. */
  readonly key?: string;
  /** Whether it is only a part of the value, as in a URL. */
  readonly isEmbedded: boolean;
}

interface SettingCredential extends Credential {
  readonly key: string;
  readonly value: SettingValue;
  readonly block?: Block;
}

export function credentialsInSettings(definition: Route | Agent): SettingCredential[] {
  const found = definition.kind === "agent" ? definition.settings.flatMap((setting) => credentialsIn(setting)) : [];
  for (const block of blocksUnder(definition.blocks)) {
    for (const setting of block.settings) for (const each of credentialsIn(setting, block)) found.push(each);
  }
  return found;
}

function credentialsIn({ key, entryName, value }: Setting, block?: Block): SettingCredential[] {
  if (key.text === "QUERY") return [];
  if (value.kind !== "list") return credentialIn((entryName ?? key).text, value, block);
  return value.entries.flatMap((entry) => credentialIn(entry.name.text, entry.value, block));
}

function credentialIn(key: string, value: SettingValue, block?: Block): SettingCredential[] {
  if (isCredentialName(key)) {
    const text = literalTextOf(value);
    if (text === undefined || !isCredential(key, text)) return [];
    return [{ key, value, block, span: value.span, isBlank: isFillInBlank(text), isEmbedded: false }];
  }
  if (value.kind !== "string" && value.kind !== "computed") return [];
  return (value.kind === "computed" ? value.parts : [value])
    .flatMap((part) => (part.kind === "string" ? embeddedCredentials(part.raw, part.span.start + 1) : []))
    .map((credential) => ({ ...credential, key, value, block }));
}

function literalTextOf(value: SettingValue): string | undefined {
  if (value.kind !== "computed") return textOf(value);
  const parts = value.parts.map(literalTextOf);
  return parts.includes(undefined) ? undefined : parts.join("");
}

/** The passwords in the URLs and connection strings of `text`, which starts at `offset` of its cell. */
export function embeddedCredentials(text: string, offset = 0): Credential[] {
  return findEmbeddedSecrets(text).flatMap(({ start, end }) => {
    // In prose the value runs on into the marks that close a code span or a sentence.
    const secret = text.slice(start, end).replace(/(?:`.*|[\\.,)…]{1,9})$/, "");
    if (!isSecretText(secret) || /^(?:\$[A-Z_][A-Z\d_]*|\$?\{\w+\}?|%\w+%|\?|true|false|True|False)$/.test(secret))
      return [];
    return [{ span: { start: offset + start, end: offset + end }, isBlank: isFillInBlank(secret), isEmbedded: true }];
  });
}

const STRING = String.raw`"((?:[^"\\\n]|\\.)*)"|'((?:[^'\\\n]|\\.)*)'`;
const KEYED_LITERAL = new RegExp(
  String.raw`^[ \t]*(?:(?:WITH[ \t]+SERVER_ENV|ADD)[ \t]+"([\w-]+)"|WITH[ \t]+(?:PARAM[ \t]+)?(\w+)|KEEP[ \t]+(SECRET)[ \t]+"\w+"[ \t]+WITH)[ \t]+(?:${STRING})(?![ \t]*\+)`,
);

/** For a definition whose body is not parsed: the lines that look like a setting with a credential. */
export function credentialsInText(text: string, body: Span, comments: readonly Comment[]): Credential[] {
  const found: Credential[] = [];
  let start = body.start;
  for (const line of textAt(text, body).split("\n")) {
    const match = KEYED_LITERAL.exec(line);
    const [key, secret] = [match?.[1] ?? match?.[2] ?? match?.[3], match?.[4] ?? match?.[5] ?? ""];
    if (match && key !== undefined && isCredentialName(key)) {
      const end = start + match[0].length;
      const span = { start: end - secret.length - 2, end };
      if (isCredential(key, secret)) found.push({ key, span, isBlank: isFillInBlank(secret), isEmbedded: false });
    } else if (!/^\s*WITH\s+QUERY\b/.test(line)) {
      found.push(...embeddedCredentials(line, start));
    }
    start += line.length + 1;
  }
  // Both lists are in order.
  let next = 0;
  return found.filter(({ span }) => {
    while ((comments[next]?.span.end ?? Infinity) <= span.start) next++;
    return span.start < (comments[next]?.span.start ?? Infinity);
  });
}

/** Whether `text` is a credential, as the value of a setting, a header or an env value called `name`. */
export function isCredential(name: string, text: string): boolean {
  return isCredentialName(name) && isSecretText(text) && !/^(?:true|false)$/i.test(text.trim());
}

/** The env values that a trace or a report must hide wherever they turn up, as it hides secrets. */
export function credentialsInEnv(env: ReadonlyMap<string, string>): string[] {
  return [...env].flatMap(([name, value]) => (isCredential(name, value) ? [value] : []));
}

const AUTH_SCHEME = /^(?:Bearer|Basic|Token)(?: +|$)/i;

/** False for an empty value, and for one that the broker fills in: from its stores, a message or a Thing's parameter. */
export function isSecretText(text: string): boolean {
  const secret = text.replace(AUTH_SCHEME, (scheme) => (scheme.endsWith(" ") ? "" : scheme));
  if (secret === "" || isSecretReference(secret) || /\{\{\w+\}\}|\{(?:payload|value|topic)\b/.test(secret))
    return false;
  return PLACEHOLDER.exec(secret)?.[0] !== secret;
}

export function isFillInBlank(text: string): boolean {
  return /^(?:<.*>$|<[a-z]+$|your|change_?me|[x*]+$)|here$/i.test(text.replace(AUTH_SCHEME, ""));
}
