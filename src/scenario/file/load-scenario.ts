// Reads a scenario file, with each mistake at its line.
import { dirname, resolve } from "node:path";
import validateScenario from "#generated/scenario.validator.cjs";
import type { Diagnostic } from "../../base/diagnostic.js";
import { LotError } from "../../base/errors.js";
import { payloadOf } from "../../runtime/values/value.js";
import { isRecord } from "../../source/data/json-text.js";
import { parseYamlFile, type Validate, type YamlFile, type YamlPath } from "../../source/data/yaml-file.js";
import { displayPath } from "../../workspace/display-path.js";
import { loadBytes, loadText } from "../../workspace/text-file.js";
import { findAmbiguities } from "./ambiguous-yaml.js";
import { columnNamedBy, columnsUsedIn, filledFiles, fillText, rowsOf, type Fields } from "./cases.js";
import { textOfData } from "./data.js";
import { atKey, diagnosticsOf, MISTAKE, under, type ScenarioFinding } from "./findings.js";
import { WrittenNumber, type Data, type ScenarioFile, type ScenarioStep, type Test } from "./scenario.js";

/** Keys whose numbers are settings of the step and not payloads, so their spelling need not be kept. */
const SETTING_KEYS = ["count", "within", "qos", "seed"];

type WrittenTest = Fields & { readonly name: string; readonly steps: readonly Fields[] };

/** Where a value's spelling is read, and the row of `cases` that fills its placeholders. */
interface Source {
  readonly yaml: YamlFile;
  readonly row: Fields;
  readonly rowPath: YamlPath;
}

export function loadScenario(path: string): ScenarioFile | Diagnostic[] {
  return parseScenario(path, loadText(path).text);
}

export function parseScenario(path: string, text: string): ScenarioFile | Diagnostic[] {
  return parseChecked(path, text, filledFiles);
}

/** A file of stubs has the keys of a scenario file, and needs no tests. */
export function loadStubFile(path: string): ScenarioFile | Diagnostic[] {
  const tests = [{ name: "none", steps: [{ stop: true }] }];
  return parseChecked(path, loadText(path).text, (file) => filledFiles(isRecord(file) ? { tests, ...file } : file));
}

/** `variantsOf` gives the documents that must fit the schema. */
function parseChecked(
  path: string,
  text: string,
  variantsOf: (file: unknown) => Iterable<unknown>,
): ScenarioFile | Diagnostic[] {
  const validate: Validate = (file) => {
    for (const variant of variantsOf(file)) if (!validateScenario(variant)) break;
    validate.errors = validateScenario.errors;
    return !validate.errors;
  };
  const yaml = parseYamlFile({ path, name: displayPath(path), text }, validate);
  const ambiguities = yaml.value === undefined ? [] : findAmbiguities(path, text);
  // An ambiguous value often breaks the schema too. Report only the ambiguity, which explains it better.
  const others = yaml.diagnostics.filter(
    ({ line }) => !ambiguities.some((ambiguity) => ambiguity.line <= line && line <= ambiguity.endLine),
  );
  if (ambiguities.length + others.length > 0) return [...ambiguities, ...others].sort((a, b) => a.line - b.line);

  const { tests: written = [], ...shared } = yaml.value as { tests?: readonly WrittenTest[] };
  const mistakes = written.flatMap((test, index) => under(["tests", index, "cases"], inTable(test)));
  const tests = written
    .flatMap((test, index) => testsOf(test, index, yaml))
    .map((test) => ({
      ...test,
      steps: test.steps.map((step, at) => {
        try {
          return withPayloadFile(step, dirname(path));
        } catch (error) {
          if (!(error instanceof LotError)) throw error;
          const help = "Write the path from this file's folder.";
          mistakes.push({
            at: ["tests", test.index, "steps", at, step.kind, "payloadFile"],
            message: error.message,
            help,
          });
          return step;
        }
      }),
    }));
  if (mistakes.length > 0) return diagnosticsOf(mistakes, yaml, MISTAKE);
  return { path, yaml, shared: fieldsOf(shared, [], { yaml, row: {}, rowPath: [] }), tests };
}

/** A column that nothing uses, or that a row lacks, would make a case check less than it seems to. */
function inTable(test: Fields): ScenarioFinding[] {
  const [rows, used] = [rowsOf(test), columnsUsedIn(test)];
  const columns = [...new Set(rows.flatMap(Object.keys))];
  return rows.flatMap((row, number) =>
    columns.flatMap((column): ScenarioFinding[] => {
      const has = Object.hasOwn(row, column);
      if (used.has(column)) return has ? [] : [{ at: [number], message: `This case has no \`${column}\`.` }];
      return has ? under([number], atKey(column, [{ at: [], message: `The test has no \`<${column}>\`.` }])) : [];
    }),
  );
}

function testsOf(written: WrittenTest, index: number, yaml: YamlFile): Test[] {
  const { name, steps, ...setup } = written;
  const [path, rows] = [["tests", index], rowsOf(written)];
  return (rows.length > 0 ? rows : [{}]).map((row, number) => {
    const source = { yaml, row, rowPath: [...path, "cases", number] };
    const filledName = fillText(name, row, (column) => cellText(column, source));
    const cells = Object.keys(row).map((column) => `${column}: ${cellText(column, source)}`);
    return {
      ...fieldsOf({ ...setup, cases: undefined }, path, source),
      index,
      name: filledName === name && cells.length > 0 ? `${name} (${cells.join(", ")})` : filledName,
      steps: steps.map((step, at) => stepOf(step, [...path, "steps", at], source)),
    };
  });
}

function stepOf(step: Fields, path: YamlPath, source: Source): ScenarioStep {
  const [kind = "", written] = Object.entries(step)[0] ?? [];
  const at = [...path, kind];
  return {
    kind,
    body: kind !== "stub" && isRecord(written) ? fieldsOf(written, at, source) : asWritten(written, at, source),
  } as ScenarioStep;
}

function withPayloadFile(step: ScenarioStep, folder: string): ScenarioStep {
  if ((step.kind !== "publish" && step.kind !== "expect") || step.body.payloadFile === undefined) return step;
  if (step.body.payload !== undefined) throw new LotError("input", "Give `payload` or `payloadFile`, not both.");
  const bytes = loadBytes(resolve(folder, step.body.payloadFile), { refusesPipe: true });
  return { ...step, body: { ...step.body, payload: bytes.toString(), bytes: payloadOf(bytes) } };
}

function fieldsOf(fields: Fields, path: YamlPath, source: Source): Fields {
  return Object.fromEntries(
    Object.entries(fields).map(([key, value]) => {
      const written = asWritten(value, [...path, key], source);
      return [key, SETTING_KEYS.includes(key) && written instanceof WrittenNumber ? Number(written.text) : written];
    }),
  );
}

/** `spelledAt` differs from `path` for a value that comes from a row of `cases`. */
function asWritten(value: unknown, path: YamlPath, source: Source, spelledAt = path): unknown {
  const { yaml, row, rowPath } = source;
  const column = columnNamedBy(value, row);
  if (column !== undefined) return asWritten(row[column], path, { ...source, row: {} }, [...rowPath, column]);
  const fill = (text: string): string => fillText(text, row, (each) => cellText(each, source));
  const inner = (member: unknown, key: string | number): unknown =>
    asWritten(member, [...path, key], source, [...spelledAt, key]);
  if (typeof value === "string") return fill(value);
  if (typeof value === "number") return new WrittenNumber(yaml.sourceAtPath(spelledAt) ?? String(value));
  if (typeof value === "boolean" && isSentAsText(path)) return yaml.sourceAtPath(spelledAt) ?? value;
  if (Array.isArray(value)) return value.map(inner);
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [fill(key), inner(member, key)]));
}

function cellText(column: string, source: Source): string {
  const path = [...source.rowPath, column];
  return (
    source.yaml.sourceAtPath(path) ?? textOfData(asWritten(source.row[column], path, { ...source, row: {} }) as Data)
  );
}

/** Whether the value at `path` is a whole payload or setting that the test supplies, where `True` must stay `True`. */
function isSentAsText(path: YamlPath): boolean {
  const inner = path.slice(path[0] !== "tests" ? 0 : path[2] === "steps" ? 4 : 2);
  const [holder, key] = inner;
  if (inner.length !== (holder === "sequences" ? 3 : 2)) return false;
  return holder === "publish"
    ? key === "payload"
    : ["given", "env", "secrets", "stubs", "sequences", "stub"].includes(String(holder));
}
