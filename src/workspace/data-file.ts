import type { ValidateFunction } from "ajv";
import { LotError } from "../base/errors.js";
import { checkedJson } from "../source/data/checked-json.js";
import { isRecord, parseJson } from "../source/data/json-text.js";
import { parseYamlFile, type YamlFile } from "../source/data/yaml-file.js";
import { displayPath } from "./display-path.js";
import { loadText } from "./text-file.js";

export function loadJsonFile(path: string, validate?: ValidateFunction): unknown {
  return checkedJson(displayPath(path), loadText(path).text, validate);
}

/** Reads a JSON file that lot wrote for itself. A newer `format` is named as the cause, before any breach of the schema. */
export function loadFormattedFile(path: string, knownFormat: number, validate: ValidateFunction): unknown {
  const [name, { text }] = [displayPath(path), loadText(path)];
  const { value } = parseJson(name, text);
  const format = isRecord(value) ? value.format : undefined;
  if (typeof format === "number" && format > knownFormat) {
    throw new LotError("input", `${name} has format ${format}, and this lot reads only ${knownFormat}.`, {
      hint: "A newer lot wrote it. Upgrade this one.",
    });
  }
  return checkedJson(name, text, validate);
}

export function loadYamlFile(path: string, validate?: ValidateFunction): YamlFile {
  return parseYamlFile({ path, name: displayPath(path), text: loadText(path).text }, validate);
}
