// Turns schemas/routes/ into `#generated/routes.cjs`: the facts of each route type, and a validator for each block.
// Blocks that several types share are written once, and nothing of a block is evaluated until a route has one.
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { filesUnder, root } from "../root.js";

const TYPES = `import type { RouteType } from "../src/project/routes/route-facts.js";
declare const routeTypes: readonly RouteType[];
export = routeTypes;
`;

export const inputs = filesUnder("schemas/routes");

export async function generate() {
  const blockNames = new Map();
  const nameOf = (block) => {
    const json = JSON.stringify(block);
    if (!blockNames.has(json)) blockNames.set(json, `block${blockNames.size}`);
    return blockNames.get(json);
  };
  const types = inputs.filter((file) => file.endsWith(".schema.json")).map((file) => renderType(load(file), nameOf));
  const blocks = [...blockNames].map(([json, name]) => ({ name, ...JSON.parse(json) }));
  const code = [await renderValidators(blocks), ...blocks.map(renderBlock), `module.exports = [${types.join(",\n")}];`];
  writeFileSync(join(root, "generated", "routes.cjs"), code.join("\n"));
  writeFileSync(join(root, "generated", "routes.d.cts"), TYPES);
}

/** The schema at `pointer` in `file`, with each `$ref` replaced by what it names. */
function load(file, pointer = "") {
  const document = JSON.parse(readFileSync(join(root, file), "utf8"));
  const schema = pointer
    .split("/")
    .slice(1)
    .reduce((parent, key) => parent?.[key], document);
  if (schema === undefined) throw new Error(`${file} has nothing at ${pointer}.`);
  return JSON.parse(JSON.stringify(schema), (_key, value) => {
    if (value?.$ref === undefined) return value;
    const [target, inner] = value.$ref.split("#");
    return load(target === "" ? file : join(dirname(file), target), inner);
  });
}

/** A schema's `allOf` members at any depth, and then what it says itself. */
function partsOf({ allOf = [], ...own }) {
  return [...allOf.flatMap(partsOf), own];
}

/** For each property of `parts`, all the schemas that speak of it. */
function propertiesOf(parts) {
  const properties = new Map();
  for (const [name, schema] of parts.flatMap((part) => Object.entries(part.properties ?? {}))) {
    properties.set(name, [...(properties.get(name) ?? []), ...partsOf(schema)]);
  }
  return [...properties];
}

function renderType(schema, nameOf) {
  const facts = {
    name: schema.title,
    family: schema["x-family"],
    aliases: schema["x-aliases"] ?? [],
    mistakenNames: schema["x-mistakenNames"] ?? [],
    configBlocks: schema.required ?? [],
  };
  const blocks = propertiesOf(partsOf(schema)).map(([type, parts]) => {
    const keys = propertiesOf(parts).map(([key, schemas]) => [key, Object.assign({}, ...schemas)]);
    const wrongKeys = Object.assign({}, ...[schema, ...parts].map((part) => part["x-wrongKeys"]));
    return `["${type}", ${nameOf({ keys, wrongKeys, assertions: parts.map(assertionsOf) })}]`;
  });
  return `{ ...${JSON.stringify(facts)}, blocks: new Map([${blocks.join(", ")}]) }`;
}

/** A key with only a type needs no code: the type says how to read its value, and no rule reports another. */
function assertionsOf({ properties = {}, ...schema }) {
  const isBounded = ([, key]) => Object.keys(key).some((keyword) => keyword !== "type" && keyword !== "description");
  return { ...schema, properties: Object.fromEntries(Object.entries(properties).filter(isBounded)) };
}

async function renderValidators(blocks) {
  const { Ajv } = await import("ajv");
  const { default: standalone } = await import("ajv/dist/standalone/index.js");
  const ajv = new Ajv({ allErrors: true, messages: false, strictTypes: false, code: { source: true, lines: true } });
  ajv.addVocabulary(["x-wrongKeys"]);
  for (const { name, assertions } of blocks) ajv.addSchema({ allOf: assertions }, name);
  return standalone(ajv, Object.fromEntries(blocks.map(({ name }) => [name, name])));
}

function renderBlock({ name, keys, wrongKeys }) {
  const maps = `keys: new Map(${JSON.stringify(keys)}), wrongKeys: new Map(${JSON.stringify(Object.entries(wrongKeys))})`;
  return `function ${name}() { return { ${maps}, validate: exports.${name} }; }`;
}
