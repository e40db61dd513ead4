import type { ValidateFunction } from "ajv";
import { LotError } from "../base/errors.js";
import { displayPath } from "../base/paths.js";
import { loadJsonFile } from "./json-file.js";
import { isRecord, parseJson } from "../source/data/json-text.js";
import { loadText } from "./text-file.js";

/** Reads a JSON file that lot wrote for itself. A newer `format` is named as the cause, before any breach of the schema. */
export function loadFormattedFile(path: string, knownFormat: number, validate: ValidateFunction): unknown {
  const { value } = parseJson(path, loadText(path).text);
  const format = isRecord(value) ? value.format : undefined;
  if (typeof format === "number" && format > knownFormat) {
    throw new LotError("input", `${displayPath(path)} has format ${format}, and this lot reads only ${knownFormat}.`, {
      hint: "A newer lot wrote it. Upgrade this one.",
    });
  }
  return loadJsonFile(path, validate);
}
