const SNAKE_CASE = /^[a-z][a-z0-9]*(?:_[a-z0-9]+)*$/;
const PASCAL_CASE = /^[A-Z][A-Za-z0-9]*$/;

export function isSnakeCase(name: string): boolean {
  return SNAKE_CASE.test(name);
}

export function isPascalCase(name: string): boolean {
  return PASCAL_CASE.test(name);
}

/** A word with at most one capital, or an acronym. */
const WORD = /[A-Z]?[^A-Z\d\s_.-]+|(?:[A-Z](?![a-z]))+[^A-Z\d\s_.-]*/g;

/** The words of a name in lower case, without digits: `S7PLCReader` gives s, plc and reader. */
export function wordsOf(name: string): string[] {
  return name.match(WORD)?.map((word) => word.toLowerCase()) ?? [];
}

/** Spellings whose capitals do not start words: the plural of an acronym, as in `deviceIDs`, and two units. */
const ONE_WORD = /[A-Z]{2,}s(?![a-z])|(?<![A-Za-z])(?:pH|kWh)(?![a-z])/g;

/** Undefined where no such spelling exists, as for `2ndPass`. */
export function toSnakeCase(name: string): string | undefined {
  const spelling = partsOf(name.replace(ONE_WORD, (word) => `_${word.toLowerCase()}_`))
    .join("_")
    .toLowerCase();
  return isSnakeCase(spelling) ? spelling : undefined;
}

/** Undefined where no such spelling exists. An acronym stays, unless the whole name is in capitals. */
export function toPascalCase(name: string): string | undefined {
  const parts = partsOf(name === name.toUpperCase() ? name.toLowerCase() : name);
  const spelling = parts.map((part) => part.charAt(0).toUpperCase() + part.slice(1)).join("");
  return isPascalCase(spelling) ? spelling : undefined;
}

function partsOf(name: string): string[] {
  return name.split(/[\s_.-]+|(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/).filter((part) => part !== "");
}
