// Functions on the source text of one item, whether it comes from the project or from the broker.
import { mentionsCredential } from "../../base/credential-names.js";
import { MASK, maskSecrets } from "../../base/secrets.js";
import { secretsIn } from "../../broker/protocol/command.js";
import { isSetting, type BrokerItem, type ItemKind } from "../../broker/protocol/item.js";
import { referencesOf } from "../../language/references.js";
import { comparableSource } from "../../project/sent-source.js";
import { parseLot } from "../../syntax/parse.js";
import type { Definition } from "../../syntax/tree/tree.js";

export type ItemWithSource = BrokerItem & { readonly source?: string };

export function isSameSource(kind: ItemKind, a: string | undefined, b: string | undefined): boolean {
  if (a === undefined || b === undefined) return false;
  return a === b || (!isSetting(kind) && comparableSource(kind, a) === comparableSource(kind, b));
}

/** Whether a credential in `source` is only `*` characters. Sending that text would set those as the password. */
export function hasMaskedCredential(source: string): boolean {
  return source.includes("*") && secretsIn(source).some(isMask);
}

export function isMask(credential: string): boolean {
  return /^\*+$/.test(credential);
}

/** The text as it may be printed. */
export function maskedSource({ kind, name }: BrokerItem, source: string): string {
  if (kind === "secret") return MASK;
  return kind === "env" && mentionsCredential(name) ? MASK : maskSecrets(source);
}

/** Parses an item's source. Undefined if the item is not LoT, or has a syntax error. */
export function definitionIn({ kind, source }: ItemWithSource): Definition | undefined {
  if (source === undefined || kind === "python" || isSetting(kind)) return undefined;
  const [definition] = parseLot(source).definitions;
  return definition?.kind === "broken" ? undefined : definition;
}

/** Whether `user` refers to `used`. In a body that is not parsed, any word equal to the name counts. */
export function refersTo(user: ItemWithSource, used: BrokerItem): boolean {
  if (user.kind === "python" || isSetting(user.kind) || !user.source?.includes(used.name)) return false;
  if (user.kind === used.kind && user.name === used.name) return false;
  const [definition] = parseLot(user.source).definitions;
  if (!definition) return false;
  if (
    definition.kind !== "broken" &&
    referencesOf(definition).some(({ kind, name }) => kind === used.kind && name === used.name)
  ) {
    return true;
  }
  return "mentions" in definition && definition.mentions.has(used.name);
}

/** Keeps the order of `items`, except that each comes after the items of its kind that it refers to. */
export function inOrderOfUse<Each extends ItemWithSource>(items: readonly Each[]): Each[] {
  const ordered: Each[] = [];
  const seen = new Set<Each>();
  const visit = (item: Each): void => {
    if (seen.has(item)) return;
    seen.add(item);
    for (const other of items) if (!seen.has(other) && other.kind === item.kind && refersTo(item, other)) visit(other);
    ordered.push(item);
  };
  items.forEach(visit);
  return ordered;
}

/** The temporary copy that guards a rule's topics while the rule itself is replaced. */
export function swapCopyOf({ name }: BrokerItem): BrokerItem {
  return { kind: "rule", name: `${name}LotSwap` };
}

export function swapSourceOf(source: string): string {
  return source.replace(/^\s*DEFINE\s+RULE\s+\w+/m, "$&LotSwap");
}

/** Whether the source has the line `DISABLE true`, which the broker adds when an operator switches a definition off. */
export function isDisabled(source: string | undefined): boolean {
  return /^[ \t]*DISABLE[ \t]+true[ \t\r]*$/im.test(source ?? "");
}
