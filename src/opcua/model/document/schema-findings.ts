// Reports what breaks the model's schema, in the format's own words where those say more than the general ones.
import type { ErrorObject } from "ajv";
import { explainSchemaErrors } from "../../../source/data/schema-errors.js";
import { ACCESS_ADVICE, keyMeantBy } from "./common-mistakes.js";
import { isYamlMapping, type YamlPath } from "./document.js";
import type { Advice, Findings } from "./findings.js";

interface Wording extends Advice {
  readonly at: YamlPath;
  readonly message: string;
}

const RANGE_ADVICE = "Write `[low, high]`, as in `[0, 100]`.";

/** For each key, the form that its value must have. */
const FORMS = new Map([
  ["accessLevel", ACCESS_ADVICE],
  ["userAccessLevel", ACCESS_ADVICE],
  ["euRange", RANGE_ADVICE],
  ["instrumentRange", RANGE_ADVICE],
  ["range", RANGE_ADVICE],
  ["enum", "Write a list of names, or of `{ name, value }`."],
]);

export function reportSchemaErrors(errors: readonly ErrorObject[], root: unknown, findings: Findings): void {
  // A misnamed key is one mistake, so do not also report the right key as missing.
  const meant = new Set(errors.map((error) => `${error.instancePath} ${keyMeantIn(error) ?? ""}`));
  const general: ErrorObject[] = [];
  for (const error of errors) {
    if (meant.has(`${error.instancePath} ${String(error.params.missingProperty)}`)) continue;
    const own = unsupportedKey(error) ?? unknownKey(error) ?? wrongForm(error) ?? strayDash(error, root);
    if (own) findings.error(own.at, own.message, own);
    else general.push(error);
  }
  for (const { path, isKey, message, help } of explainSchemaErrors(general)) {
    findings.error(path, message, { help, isKey });
  }
}

export function pathOf({ instancePath }: ErrorObject): YamlPath {
  const steps = instancePath.split("/").slice(1);
  return steps.map((step) => (/^\d+$/.test(step) ? Number(step) : step));
}

function unsupportedKey(error: ErrorObject): Wording | undefined {
  if (error.keyword !== "not") return undefined;
  const at = pathOf(error);
  const help =
    "lot does not compile this part of the format. Remove the key, or import a NodeSet2 file that has the feature.";
  return { at, message: `\`${String(at.at(-1))}\` is not supported.`, help, isKey: true };
}

function unknownKey(error: ErrorObject): Wording | undefined {
  if (error.keyword !== "additionalProperties" || !isYamlMapping(error.data)) return undefined;
  const key = String(error.params.additionalProperty);
  const meant = keyMeantIn(error);
  let help = meant && `Did you mean \`${meant}\`?`;
  if (meant === "typeDefinition") help = "Write `typeDefinition` for an object's type, or `dataType` for a variable's.";
  if (meant === "accessLevel") help = `The key is \`accessLevel\`. ${ACCESS_ADVICE}`;
  // `{ description: Speed, in rpm }` and `{ value: 1,5 }` end in a key with no value.
  if (error.data[key] === null && /^\d|\s/.test(key))
    help = "Between `{` and `}` a comma ends a value. Put text in quotes, and write a number with a decimal point.";
  if (help === undefined) return undefined;
  return { at: [...pathOf(error), key], message: `\`${key}\` is not a known key.`, help, isKey: true };
}

function keyMeantIn({ keyword, params, parentSchema }: ErrorObject): string | undefined {
  const allowed: unknown = parentSchema?.properties;
  if (keyword !== "additionalProperties" || !isYamlMapping(allowed)) return undefined;
  return keyMeantBy(String(params.additionalProperty), Object.keys(allowed));
}

function wrongForm(error: ErrorObject): Wording | undefined {
  const at = pathOf(error);
  const key = at.at(-1);
  if (error.keyword !== "type" || typeof key !== "string") return undefined;
  const help = FORMS.get(key);
  if (String(error.params.type) === "array,null")
    return {
      at,
      message: `\`${key}\` must be a list.`,
      help: help ?? "Start each item on a line of its own, with `- `.",
    };
  return help === undefined ? undefined : { at, message: `\`${key}\` is not in the right form.`, help };
}

function strayDash(error: ErrorObject, root: unknown): Wording | undefined {
  const at = pathOf(error);
  const index = at.at(-1);
  if (error.params.missingProperty !== "browseName" || typeof index !== "number") return undefined;
  const previous = valueAt(root, at.with(-1, index - 1));
  const keys = Object.keys(isYamlMapping(error.data) ? error.data : {});
  if (!isYamlMapping(previous) || keys.length === 0 || keys.some((key) => key in previous || /^browse/i.test(key))) {
    return undefined;
  }
  const help = `If it belongs to \`${String(previous.browseName)}\` above, remove the dash before \`${keys[0] ?? ""}\`.`;
  return { at, message: "This entry has no `browseName`.", help };
}

function valueAt(root: unknown, path: YamlPath): unknown {
  return path.reduce((value, step) => (value as Record<string | number, unknown> | undefined)?.[step], root);
}
