// What a Python script may depend on besides its arguments, as far as its imports show.
import { applyEdits, replace } from "../../../base/edit.js";
import { memoize } from "../../../base/memoize.js";
import type { Entry } from "../../../project/project.js";
import { stringsAndCommentsOf } from "../../../syntax/python/strings-and-comments.js";

export type ScriptInput = "clock" | "random" | "outside";

const CLOCK_MODULES = ["time", "datetime"];
const RANDOM_MODULES = ["random", "secrets", "uuid"];
const COMPUTING_MODULES = `__future__ abc array ast base64 binascii bisect calendar cmath codecs collections colorsys
  contextlib copy csv dataclasses decimal difflib enum fnmatch fractions functools gzip hashlib heapq hmac html io
  ipaddress itertools json logging math numbers operator pprint re statistics string struct sys textwrap traceback
  types typing unicodedata urllib.parse warnings xml zlib zoneinfo dateutil numpy pandas scipy`.split(/\s+/);

/** Any other module, and `open`, may reach files, the network or a machine. */
export const inputsOfScript = memoize(({ source }: Entry): ReadonlySet<ScriptInput> => {
  const code = applyEdits(
    source,
    stringsAndCommentsOf(source).map(({ span }) => replace(span, "")),
  ).replaceAll("\\\n", " ");
  const modules = [...code.matchAll(/\bfrom[ \t]+([\w.]+)[ \t]+import\b|\bimport[ \t]+([^\n;]+)/g)].flatMap(
    ([, from, list = ""]) => from ?? list.split(",").map((each) => each.trim().split(/\s/)[0] ?? ""),
  );
  const inputs = new Set<ScriptInput>();
  for (const module of modules) {
    const isAmong = (names: readonly string[]): boolean => names.some((name) => `${module}.`.startsWith(`${name}.`));
    if (isAmong(CLOCK_MODULES)) inputs.add("clock");
    else if (isAmong(RANDOM_MODULES)) inputs.add("random");
    else if (!isAmong(COMPUTING_MODULES)) inputs.add("outside");
  }
  if (/\.(?:random|sample)\b/.test(code)) inputs.add("random");
  if (/(?<![\w.])(?:open|__import__)\(/.test(code)) inputs.add("outside");
  return inputs;
});
