// Turns schemas/routes/ into `#generated/routes.cjs`: the facts of each route type, and a validator for each block.
// Blocks that several types share are written once, and nothing of a block is evaluated until a route has one.
// Descriptions and examples are left out, since every run of `lot lint` loads the result.
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { filesUnder, root } from "../root.js";

const TYPES = `import type { BlockFacts, RouteType } from "../src/project/routes/route-facts.js";
declare const generated: { readonly types: readonly RouteType[]; readonly anyBlock: () => BlockFacts };
export = generated;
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
  const anyBlock = nameOf(blockOf(partsOf(load("schemas/routes/shared/common.json", "/definitions/anyBlock"))));
  const blocks = [...blockNames].map(([json, name]) => ({ name, ...JSON.parse(json) }));
  const exported = `module.exports = { types: [${types.join(",\n")}], anyBlock: ${anyBlock} };`;
  const code = [await renderValidators(blocks), ...blocks.map(renderBlock), exported];
  writeFileSync(join(root, "generated", "routes.cjs"), code.join("\n"));
  writeFileSync(join(root, "generated", "routes.d.cts"), TYPES);
}

/** The schema at `pointer` in `file`, with each `$ref` replaced by what it names. */
export function load(file, pointer = "") {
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
export function partsOf({ allOf = [], ...own }) {
  return [...allOf.flatMap(partsOf), own];
}

/** For each property of `parts`, all the schemas that speak of it. */
export function propertiesOf(parts) {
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
  const blocks = propertiesOf(partsOf(schema)).map(
    ([type, parts]) => `["${type}", ${nameOf(blockOf(parts, schema["x-wrongKeys"]))}]`,
  );
  return `{ ...${JSON.stringify(facts)}, blocks: new Map([${blocks.join(", ")}]) }`;
}

function blockOf(parts, wrongKeysOfType) {
  return {
    keys: propertiesOf(parts).map(([key, schemas]) => [key, keyFactsOf(Object.assign({}, ...schemas))]),
    wrongKeys: Object.assign({}, wrongKeysOfType, ...parts.map((part) => part["x-wrongKeys"])),
    memory: parts.findLast((part) => part["x-memory"])?.["x-memory"],
    assertions: parts.map(assertionsOf),
  };
}

function keyFactsOf(schema) {
  const kept = Object.entries(schema).filter(([keyword]) => !["description", "examples", "$comment"].includes(keyword));
  return Object.fromEntries(kept.map(([keyword, value]) => [keyword.replace(/^x-/, ""), value]));
}

/** What says which keys a block needs. Values need no validator: lint reads their facts. */
function assertionsOf(schema) {
  const keywords = ["required", "dependencies", "anyOf", "if", "then"];
  return Object.fromEntries(Object.entries(schema).filter(([keyword]) => keywords.includes(keyword)));
}

async function renderValidators(blocks) {
  const { Ajv } = await import("ajv");
  const { default: standalone } = await import("ajv/dist/standalone/index.js");
  const ajv = new Ajv({ allErrors: true, messages: false, strictTypes: false, code: { source: true, lines: true } });
  for (const { name, assertions } of blocks) ajv.addSchema({ allOf: assertions }, name);
  return standalone(ajv, Object.fromEntries(blocks.map(({ name }) => [name, name])));
}

function renderBlock({ name, keys, wrongKeys, memory }) {
  const maps = `keys: new Map(${JSON.stringify(keys)}), wrongKeys: new Map(${JSON.stringify(Object.entries(wrongKeys))})`;
  return `function ${name}() { return { ${maps}, memory: ${JSON.stringify(memory)}, validate: exports.${name} }; }`;
}
