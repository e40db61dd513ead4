import { parseLot } from "../../src/syntax/parse.js";

/** A tree as short text, without spans: `(kind field…)`. */
export function sketch(node: unknown): string {
  if (Array.isArray(node)) return `[${node.map(sketch).join(" ")}]`;
  if (node instanceof Set) return sketch([...node]);
  if (typeof node !== "object" || node === null) return String(node);
  const { kind, ...fields } = node as Record<string, unknown>;
  if (kind === "string") return JSON.stringify(fields.text);
  if (kind === "number" || kind === "boolean") return String(fields.value);
  if (kind === "variable") return `{${sketch(fields.name)}}`;
  const shown = Object.entries(fields)
    .filter(([key, value]) => !/span$|^(header|lines|forms)$/i.test(key) && value !== undefined && value !== false)
    .filter(([, value]) => !Array.isArray(value) || value.length > 0)
    .map(([key, value]) => (value === true ? key : sketch(value)));
  if (kind === undefined) return shown.length === 1 ? String(shown[0]) : `<${shown.join(" ")}>`;
  return shown.length > 0 ? `(${kind} ${shown.join(" ")})` : String(kind);
}

export function inAction(...lines: string[]): string {
  return ["DEFINE ACTION Run", 'ON TOPIC "in/+" DO', ...lines.map((line) => `    ${line}`)].join("\n");
}

/** The one definition of `text`, which must parse. */
export function definitionOf(text: string) {
  const { definitions, errors } = parseLot(text);
  const [definition] = definitions;
  if (errors.length > 0 || !definition || definition.kind === "broken") throw new Error(JSON.stringify(errors));
  return definition;
}

/** Each error as `line: message help`. */
export function errorsOf(text: string): string[] {
  return parseLot(text).errors.map(
    ({ span, message, help }) => `${text.slice(0, span.start).split("\n").length}: ${message} ${help}`,
  );
}
