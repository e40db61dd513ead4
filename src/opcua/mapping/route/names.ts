// From browse names, which are any text, to identifiers and topic levels.
import { createHash } from "node:crypto";
import { groupBy } from "../../../base/group-by.js";

const LETTERS: Readonly<Record<string, string>> = {
  ß: "ss",
  æ: "ae",
  Æ: "Ae",
  ø: "o",
  Ø: "O",
  œ: "oe",
  Œ: "Oe",
  ł: "l",
  Ł: "L",
  đ: "d",
  Đ: "D",
  ı: "i",
};

/** `OPCServer_Motor2Speed` is OPC, Server, Motor2 and Speed. Accents go; letters of other scripts stay. */
function wordsOf(name: string): string[] {
  return name
    .normalize("NFKD")
    .replace(/(?<=\p{Script=Latin})\p{M}+/gu, "")
    .normalize("NFC")
    .replace(/[^ -~]/g, (letter) => LETTERS[letter] ?? letter)
    .replace(/(?<=[\p{Ll}\p{N}])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/gu, " ")
    .split(/[^\p{L}\p{M}\p{N}]+/u)
    .filter((word) => word !== "");
}

/** Lower snake case; empty if the name has no letter or digit. */
export function topicLevelOf(name: string): string {
  return wordsOf(name).join("_").toLowerCase();
}

/** PascalCase in ASCII. It is never all capitals, nor `True` or `False`, so it is no keyword. */
export function identifierOf(name: string, fallback: string): string {
  const words = wordsOf(name).map((word) => word.replace(/[^A-Za-z\d]/g, ""));
  const isShouted = !/[a-z]/.test(words.join(""));
  const joined = words
    .filter((word) => word !== "")
    .map((word) => word.charAt(0).toUpperCase() + (isShouted ? word.slice(1).toLowerCase() : word.slice(1)))
    .reduce((left, word) => (/\d$/.test(left) && /^\d/.test(word) ? `${left}_${word}` : left + word), "");
  const isKeyword = /^(?:true|false)$/i.test(joined) || /^[A-Z]{2,}$/.test(joined);
  return /^[A-Z]/.test(joined) && !isKeyword ? joined : fallback + joined;
}

/**
 * A name for each item, unique whatever its letter case. Where several want the same one, or it is `taken`, each gets a
 * suffix made from its own `identity`, so that neither their order nor a later arrival changes it.
 */
export function uniqueNames<Item>(
  items: Iterable<Item>,
  wanted: (item: Item) => string,
  identity: (item: Item) => string,
  isTaken: (lowerCaseName: string) => boolean = () => false,
): Map<Item, string> {
  const wishes = [...items].map((item) => ({ item, name: wanted(item) }));
  const groups = groupBy(wishes, ({ name }) => name.toLowerCase());
  const names = new Map<Item, string>();
  for (const [key, group] of groups) {
    if (group.length === 1 && !isTaken(key)) {
      names.set(group[0].item, group[0].name);
      continue;
    }
    const hashes = group.map(({ item }) => createHash("sha256").update(identity(item)).digest("hex"));
    const clashes = (length: number): boolean => {
      const suffixed = hashes.map((hash) => `${key}_${hash.slice(0, length)}`);
      return new Set(suffixed).size < group.length || suffixed.some((name) => groups.has(name) || isTaken(name));
    };
    let length = 4;
    while (length < 64 && clashes(length)) length++;
    for (const [index, { item, name }] of group.entries())
      names.set(item, `${name}_${hashes[index]?.slice(0, length) ?? ""}`);
  }
  return names;
}
