// Turns each schemas/<name>.schema.json into `#generated/<name>.validator.cjs`, so that no command compiles a schema.
import { readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { filesUnder, root } from "../root.js";

const SUFFIX = ".schema.json";

const TYPES = `import type { ValidateFunction } from "ajv";
declare const validate: ValidateFunction;
export = validate;
`;

export const inputs = filesUnder("schemas").filter((file) => dirname(file) === "schemas" && file.endsWith(SUFFIX));

export async function generate() {
  const { Ajv } = await import("ajv");
  const { default: standalone } = await import("ajv/dist/standalone/index.js");
  for (const file of inputs) {
    const ajv = new Ajv({ allErrors: true, verbose: true, allowUnionTypes: true, code: { source: true } });
    const validate = ajv.compile(JSON.parse(readFileSync(join(root, file), "utf8")));
    const output = join(root, "generated", `${basename(file, SUFFIX)}.validator`);
    writeFileSync(`${output}.cjs`, standalone(ajv, validate));
    writeFileSync(`${output}.d.cts`, TYPES);
  }
}
