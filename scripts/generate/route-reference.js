// Turns the descriptions and examples in schemas/routes/ into `#generated/route-reference.cjs`, for `lot explain`.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { filesUnder, root } from "../root.js";
import { load, partsOf, propertiesOf } from "./routes.js";

const TYPES = `import type { DescribedType } from "../src/project/reference/described-routes.js";
declare const types: readonly DescribedType[];
export = types;
`;

export const inputs = [...filesUnder("schemas/routes"), "scripts/generate/routes.js"];

export function generate() {
  // Many types share a key, so each distinct one is written once.
  const keyNames = new Map();
  const nameOf = (key) => {
    const json = JSON.stringify(key);
    if (!keyNames.has(json)) keyNames.set(json, `key${keyNames.size}`);
    return keyNames.get(json);
  };
  const types = inputs.filter((file) => file.endsWith(".schema.json")).map((file) => renderType(load(file), nameOf));
  const keys = [...keyNames].map(([json, name]) => `const ${name} = ${json};`);
  const code = [...keys, `module.exports = [${types.join(",\n")}];`];
  writeFileSync(join(root, "generated", "route-reference.cjs"), code.join("\n"));
  writeFileSync(join(root, "generated", "route-reference.d.cts"), TYPES);
}

function renderType(schema, nameOf) {
  const blocks = propertiesOf(partsOf(schema)).map(([name, parts]) => {
    const keys = propertiesOf(parts).map(([key, schemas]) => {
      const { description, examples } = Object.assign({}, ...schemas);
      return nameOf({ name: key, description, example: examples?.[0] });
    });
    const description = parts.findLast((part) => part.description)?.description;
    const required = parts.flatMap((part) => part.required ?? []);
    const alternatives = parts.flatMap((part) => part.anyOf?.map((each) => each.required ?? []) ?? []);
    return `{ ...${JSON.stringify({ name, description, required, alternatives })}, keys: [${keys.join(", ")}] }`;
  });
  const { title: name, description, examples } = schema;
  return `{ ...${JSON.stringify({ name, description, example: examples?.[0] })}, blocks: [${blocks.join(", ")}] }`;
}
