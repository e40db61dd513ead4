// Turns what lot prints into lists of facts, so that "nothing has gone" means "every released fact is still listed".
import { SaxesParser } from "saxes";

/** Keys whose values are words that scripts compare with. */
const ENUMERATED =
  /\.(op|kind|status|outcome|state|result|severity|level|fix|how|command|nodeClass|encoding|\$schema)$/;

/** Keys that hold a setting's or a node's own value, of whatever type that has. */
const ANY_TYPE = /\.value(\[\])?$/;

/** Each key with its types, as `.tests[].line: number`, and the words of the enumerated keys. */
export function factsOfJson(document: unknown): string[] {
  const types = new Map<string, Set<string>>();
  const words: string[] = [];
  function visit(value: unknown, path: string): void {
    const type = value === null ? "null" : Array.isArray(value) ? "array" : typeof value;
    types.set(path, (types.get(path) ?? new Set()).add(type));
    if (type === "string" && ENUMERATED.test(path)) words.push(`${path} = ${value}`);
    if (type === "array") for (const item of value) visit(item, `${path}[]`);
    if (type === "object") for (const [key, item] of Object.entries(value)) visit(item, `${path}.${key}`);
  }
  visit(document, "");
  const keys = [...types].flatMap(([path, found]) =>
    (ANY_TYPE.test(path) ? [...found] : [[...found].sort().join(" or ")]).map((type) => `${path || "."}: ${type}`),
  );
  return [...keys, ...words];
}

/** Each key that a JSON Schema takes, with its types and its choices. */
export function factsOfSchema(root): string[] {
  function visit(schema, path: string): string[] {
    if (typeof schema !== "object") return [];
    const target = schema.$ref
      ?.split("/")
      .slice(1)
      .reduce((parent, key) => parent[key], root);
    const alternatives = [target, schema.then, schema.else, schema.allOf, schema.anyOf, schema.oneOf].flat();
    return [
      ...[schema.type ?? []].flat().map((type) => `${path || "."}: ${type}`),
      ...[schema.enum ?? schema.const ?? []].flat().map((choice) => `${path} = ${choice}`),
      ...Object.entries(schema.properties ?? {}).flatMap(([key, each]) => visit(each, `${path}.${key}`)),
      ...visit(schema.additionalProperties, `${path}.*`),
      ...[schema.items].flat().flatMap((each) => visit(each, `${path}[]`)),
      ...alternatives.flatMap((each) => visit(each, path)),
    ];
  }
  return visit(root, "");
}

/** Each element and attribute, by its path. */
export function factsOfXml(xml: string): string[] {
  const [open, facts]: string[][] = [[], []];
  const parser = new SaxesParser();
  parser.on("opentag", ({ name, attributes }) => {
    open.push(name);
    facts.push(open.join("/"), ...Object.keys(attributes).map((key) => `${open.join("/")}@${key}`));
  });
  parser.on("closetag", () => open.pop());
  parser.write(xml).close();
  return facts;
}

/** How many arguments a command takes, and each flag with its short form, value, choices and default. */
export function factsOfHelp(help: string): string[] {
  const [usage, ...lines] = help
    .split("\nExamples:")[0]
    .replace(/\n {4,}/g, " ")
    .split("\n");
  const places = (usage.match(/<.*?>|\[.*?\]/g) ?? []).filter((place) => place !== "[options]");
  const fewest = places.filter((place) => place.startsWith("<")).length;
  const most = usage.includes("...") ? Infinity : places.length;
  const counts = [0, 1, 2, 3, 4].filter((count) => count >= fewest && count <= most);
  return [...counts.map((count) => `arguments: ${count}`), ...lines.flatMap(factsOfFlag)];
}

function factsOfFlag(line: string): string[] {
  const [, short, flag, value, description] = /^ {2}(?:(-\w), )?(--[\w-]+)(?: ([<[]\S+))? +(.*)/.exec(line) ?? [];
  if (!flag) return [];
  const choices = /choices: ("[^"]*"(?:, "[^"]*")*)/.exec(description)?.[1].split(", ") ?? [];
  const byDefault = /default: (\S+)\)/.exec(description)?.[1];
  return [
    `${flag} takes ${value?.startsWith("<") ? "a value" : "no value"}`,
    ...(short ? [`${flag} is also ${short}`] : []),
    ...choices.map((choice) => `${flag} = ${JSON.parse(choice)}`),
    ...(byDefault ? [`${flag} is by default ${byDefault.replaceAll('"', "")}`] : []),
    ...(description.includes("repeatable") ? [`${flag} is repeatable`] : []),
  ];
}
