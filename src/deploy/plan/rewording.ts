// Tells a broker's own wording of a text from someone's change to it. A broker may alter the layout and mask a
// credential, and nothing else.
import { groupBy } from "../../base/group-by.js";
import { findSecrets, MASK, maskSecrets } from "../../base/secrets.js";
import { textAt } from "../../base/span.js";
import { isSetting, type ItemKind } from "../../broker/protocol/item.js";
import { comparableSource } from "../../project/sent-source.js";
import { parseLot } from "../../syntax/parse.js";
import { stringsAndCommentsOf } from "../../syntax/python/strings-and-comments.js";
import { tokensOf } from "../../syntax/scan/scanner.js";
import { hasMaskedCredential, isMask, isSameSource } from "./sources.js";

/** Whether the broker's `shown` is `sent`, perhaps in another layout or with credentials masked. */
export function showsSource(kind: ItemKind, shown: string | undefined, sent: string | undefined): boolean {
  if (shown === undefined || sent === undefined) return false;
  if (isSameSource(kind, shown, sent)) return true;
  if (isSetting(kind)) return false;
  const unmasked = withCredentialsOf(sent, shown);
  const [a, b] = hasMaskedCredential(unmasked)
    ? [withoutCredentials(shown), withoutCredentials(sent)]
    : [unmasked, sent];
  const [left, right] = [comparableSource(kind, a), comparableSource(kind, b)];
  if (kind === "python") return isSameData(wordsOfPython(left), wordsOfPython(right)) && isSameNesting(left, right);
  return isSameData(wordsOfLot(left), wordsOfLot(right)) && (isSameNesting(left, right) || isSameTree(left, right));
}

/**
 * `shown`, with each line in which the broker has masked a credential taken from `local`. A line stays masked if
 * `local` has none in the same block that differs only in its credentials.
 */
export function withCredentialsOf(local: string, shown: string): string {
  if (!hasMaskedCredential(shown)) return shown;
  const localLines = local.split("\n");
  const candidates = groupBy(placesOf(local).entries(), ([, place]) => place);
  const masks = findSecrets(shown).filter((span) => isMask(textAt(shown, span)));
  const masked = new Set(masks.map(({ start }) => shown.slice(0, start).split("\n").length - 1));
  const places = placesOf(shown);
  return shown
    .split("\n")
    .map((line, index) => {
      const [match = -1] = candidates.get(places[index] ?? "")?.shift() ?? [];
      const own = masked.has(index) ? localLines[match] : undefined;
      return own === undefined ? line : indentOf(line) + own.trim();
    })
    .join("\n");
}

/** For each line, its text without credentials, after that of the blocks around it. */
function placesOf(source: string): string[] {
  const path: string[] = [];
  const lines = withoutCredentials(source).split("\n");
  return depthsOf(lines).map((depth, index) => {
    const words = lines[index]?.trim().replace(/\s+/g, " ") ?? "";
    if (words === "") return "";
    path.splice(depth, Infinity, depth === 0 ? "" : words);
    return [...path, words].join("\n");
  });
}

/** Masks each credential, also one that is a reference to the broker's store. */
function withoutCredentials(source: string): string {
  const references = /\([ \t]*GET[ \t]+(?:SECRET|ENV)[ \t]+"[^"\n]*"[ \t]*\)|GET[ \t]+(?:SECRET|ENV)[ \t]+"[^"\n]*"/g;
  // A reference that is no credential must keep its name, so each becomes a text that `maskSecrets` may leave alone.
  const asText = (reference: string): string => `ref${Buffer.from(reference.replace(/[\s()]/g, "")).toString("hex")}`;
  const literal = source.replace(references, (each) => `"${asText(each)}"`).replace(/\{(?:secret|env)\.\w+\}/g, asText);
  return maskSecrets(literal).replaceAll(`'${MASK}'`, `"${MASK}"`);
}

function wordsOfLot(source: string): string[] {
  return tokensOf(source).map((token) => textAt(source, token));
}

function wordsOfPython(source: string): string[] {
  const strings = stringsAndCommentsOf(source).map(({ span }) => textAt(source, span));
  return [...source.split("\n").map((line) => line.trim()), ...strings];
}

/** Whether the same words are on the same lines, and each line is in the same block. */
function isSameNesting(a: string, b: string): boolean {
  const outlineOf = (source: string): unknown => {
    const lines = source.split("\n");
    return [depthsOf(lines), lines.map((line) => line.replace(/\s/g, ""))];
  };
  return isSameData(outlineOf(a), outlineOf(b));
}

/** How many blocks each line is in, by its indentation. A tab is four columns. */
function depthsOf(lines: readonly string[]): number[] {
  const open: number[] = [];
  return lines.map((line) => {
    if (line.trim() === "") return 0;
    const width = indentOf(line).replaceAll("\t", "    ").length;
    while ((open.at(-1) ?? -1) >= width) open.pop();
    return open.push(width) - 1;
  });
}

function indentOf(line: string): string {
  return /^[ \t]*/.exec(line)?.[0] ?? "";
}

function isSameTree(a: string, b: string): boolean {
  const treeOf = (source: string): string =>
    JSON.stringify(parseLot(source).definitions, (key, value: unknown) =>
      key === "start" || key === "end" ? (typeof value === "number" ? undefined : value) : value,
    );
  return treeOf(a) === treeOf(b);
}

function isSameData(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}
