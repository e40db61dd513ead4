// Reads a scenario file, with each mistake at its line.
import validate from "#generated/scenario.validator.cjs";
import type { Diagnostic } from "../../base/diagnostic.js";
import { isRecord } from "../../source/data/json-text.js";
import { parseYamlFile, type YamlFile, type YamlPath } from "../../source/data/yaml-file.js";
import { displayPath } from "../../workspace/display-path.js";
import { loadText } from "../../workspace/text-file.js";
import { findAmbiguities } from "./ambiguous-yaml.js";
import { WrittenNumber, type ScenarioFile, type ScenarioStep, type Test } from "./scenario.js";

/** Keys whose numbers are settings of the step and not payloads, so their spelling need not be kept. */
const SETTING_KEYS = ["count", "within", "qos", "seed"];

type Fields = Readonly<Record<string, unknown>>;

export function loadScenario(path: string): ScenarioFile | Diagnostic[] {
  return parseScenario(path, loadText(path).text);
}

export function parseScenario(path: string, text: string): ScenarioFile | Diagnostic[] {
  const yaml = parseYamlFile({ path, name: displayPath(path), text }, validate);
  const ambiguities = yaml.value === undefined ? [] : findAmbiguities(path, text);
  // An ambiguous value often breaks the schema too. Report only the ambiguity, which explains it better.
  const others = yaml.diagnostics.filter(
    ({ line }) => !ambiguities.some((ambiguity) => ambiguity.line <= line && line <= ambiguity.endLine),
  );
  if (ambiguities.length + others.length > 0) return [...ambiguities, ...others].sort((a, b) => a.line - b.line);

  const { tests, ...shared } = yaml.value as { tests: readonly (Fields & { steps: readonly Fields[] })[] };
  return {
    path,
    yaml,
    shared: fieldsOf(shared, [], yaml),
    tests: tests.map(({ steps, ...test }, index) => ({
      ...(fieldsOf(test, ["tests", index], yaml) as unknown as Test),
      steps: steps.map((step, at) => stepOf(step, ["tests", index, "steps", at], yaml)),
    })),
  };
}

function stepOf(step: Fields, path: YamlPath, yaml: YamlFile): ScenarioStep {
  const [kind = "", given] = Object.entries(step)[0] ?? [];
  const at = [...path, kind];
  return {
    kind,
    body: kind !== "stub" && isRecord(given) ? fieldsOf(given, at, yaml) : asWritten(given, at, yaml),
  } as ScenarioStep;
}

function fieldsOf(fields: Fields, path: YamlPath, yaml: YamlFile): Fields {
  return Object.fromEntries(
    Object.entries(fields).map(([key, value]) => [
      key,
      SETTING_KEYS.includes(key) ? value : asWritten(value, [...path, key], yaml),
    ]),
  );
}

function asWritten(value: unknown, path: YamlPath, yaml: YamlFile): unknown {
  if (typeof value === "number") return new WrittenNumber(yaml.sourceAtPath(path) ?? String(value));
  if (typeof value === "boolean" && isSentAsText(path)) return yaml.sourceAtPath(path) ?? value;
  if (Array.isArray(value)) return value.map((item, index) => asWritten(item, [...path, index], yaml));
  if (!isRecord(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, member]) => [key, asWritten(member, [...path, key], yaml)]),
  );
}

/** Whether the value at `path` is a whole payload or setting that the test supplies, where `True` must stay `True`. */
function isSentAsText(path: YamlPath): boolean {
  const inner = path.slice(path[0] !== "tests" ? 0 : path[2] === "steps" ? 4 : 2);
  const [holder, key] = inner;
  if (inner.length !== 2) return false;
  return holder === "publish"
    ? key === "payload"
    : ["given", "env", "secrets", "stubs", "stub"].includes(String(holder));
}
