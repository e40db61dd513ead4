// Checks a model file against its schema, and drops the parts that break it, so that the same run can check the rest.
import validate from "#generated/model.validator.cjs";
import type { ErrorObject } from "ajv";
import { counted } from "../../../base/text.js";
import { MODEL_LIMITS } from "../compile/build.js";
import { isYamlMapping, type ModelDocument, type YamlPath } from "./document.js";
import type { Findings } from "./findings.js";
import { pathOf, reportSchemaErrors } from "./schema-findings.js";
import { NOT_XML } from "../output/xml.js";

/** Keys whose content the schema leaves free. It is checked against a data type later. */
const FREE_FORM = new Set(["value", "propertyValues", "target"]);
/** Keys whose list is one value, so that a bad item drops the whole list. */
const TUPLES = new Set(["arrayDimensions", "euRange", "instrumentRange", "range"]);

export function readDocument(value: unknown, findings: Findings): ModelDocument | undefined {
  if (!isYamlMapping(value)) {
    findings.error([], "A model is a mapping of keys.", { help: "Start the file with `namespaceUri: http://…/`." });
    return undefined;
  }
  if (!isWithinLimit(value)) {
    findings.error(
      [],
      `With its aliases written out, the file has more than ${counted(MODEL_LIMITS.values, "value")}, which is the limit.`,
    );
    return undefined;
  }
  refuseControlCharacters(value, [], findings);
  const errors = validate(value) ? [] : (validate.errors ?? []);
  reportSchemaErrors(errors, value, findings);
  const refused = new Set<string>();
  for (const error of errors) {
    const path = refusedPartOf(error);
    refused.add(JSON.stringify(path));
    findings.markRefusedKey(path.slice(0, -1));
    // An entry that was split in two by a stray dash lacks what the second half holds.
    const index = path.at(-1);
    if (typeof index === "number" && error.keyword === "required") findings.markRefusedKey(path.with(-1, index - 1));
  }
  return soundPartOf(value, [], refused);
}

/**
 * Whether the document is within the size limit once YAML aliases are expanded. With them, a short file can be of any
 * size.
 */
function isWithinLimit(root: object): boolean {
  let count = 0;
  const visit = (value: unknown): boolean =>
    ++count <= MODEL_LIMITS.values &&
    (typeof value !== "object" || value === null || Object.values(value).every(visit));
  return visit(root);
}

function refuseControlCharacters(value: unknown, at: YamlPath, findings: Findings): void {
  if (typeof value === "object" && value !== null) {
    for (const [key, inner] of Object.entries(value)) refuseControlCharacters(inner, [...at, key], findings);
  }
  const code = typeof value === "string" ? NOT_XML.exec(value)?.[0].charCodeAt(0) : undefined;
  if (code === undefined) return;
  findings.error(at, `XML cannot hold the character U+${code.toString(16).toUpperCase().padStart(4, "0")}.`);
}

function refusedPartOf(error: ErrorObject): YamlPath {
  const path = pathOf(error);
  if (error.keyword === "additionalProperties") return [...path, String(error.params.additionalProperty)];
  const parent = path.at(-2);
  const isPartOfOneValue =
    typeof parent === "string" && (TUPLES.has(parent) || ["text", "symbol"].includes(String(path.at(-1))));
  return isPartOfOneValue ? path.slice(0, -1) : path;
}

/** The keys that identify an entry. An entry that loses its identifying key is dropped whole. */
const NAMING_KEYS = ["browseName", "name", "alias", "variable", "referenceType", "from"];

function soundPartOf(mapping: Record<string, unknown>, at: YamlPath, refused: ReadonlySet<string>): object {
  const isRefused = (...steps: YamlPath): boolean => refused.size > 0 && refused.has(JSON.stringify([...at, ...steps]));
  const sound: Record<string, unknown> = { at };
  for (const [key, value] of Object.entries(mapping)) {
    if (isRefused(key) || (value === null && key !== "value")) continue;
    if (FREE_FORM.has(key) || TUPLES.has(key) || typeof value !== "object") sound[key] = value;
    else if (isYamlMapping(value)) sound[key] = soundPartOf(value, [...at, key], refused);
    else {
      sound[key] = (value as unknown[]).flatMap((item, index) => {
        if (isRefused(key, index)) return [];
        const place = [...at, key, index];
        const entry = isYamlMapping(item) ? soundPartOf(item, place, refused) : { at: place, name: item };
        return NAMING_KEYS.some((name) => name in entry) ? [entry] : [];
      });
    }
  }
  return sound;
}
