/** A template tag for LoT written inside TypeScript: drops the first line break and the indentation that all lines share. */
export function lot(strings: TemplateStringsArray, ...values: (string | number)[]): string {
  const lines = String.raw(strings, ...values)
    .replace(/^\n/, "")
    .trimEnd()
    .split("\n");
  const shared = Math.min(...lines.filter((line) => line.trim() !== "").map((line) => line.search(/[^ ]/)));
  return lines.map((line) => line.slice(shared)).join("\n");
}
