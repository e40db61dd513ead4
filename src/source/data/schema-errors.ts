// ajv's errors in plain words. They need `verbose`, which every generated validator has. No message quotes a value: it may be a secret.
import type { DefinedError, ErrorObject } from "ajv";
import { closestWord } from "../../base/near-miss.js";
import { counted, listed } from "../../base/text.js";
import { isRecord } from "./json-text.js";

export interface SchemaProblem {
  readonly path: (string | number)[];
  /** Whether the fault is the last key of `path`, rather than its value. */
  readonly isKey: boolean;
  readonly message: string;
  readonly help?: string;
}

/** A problem, and what lets it merge with those of the other branches of an `anyOf`. */
interface Draft extends SchemaProblem {
  readonly pointer: string;
  /** What the value would have to be: "a number", "`off`". */
  readonly wanted?: readonly string[];
  readonly missingKey?: string;
}

const TYPE_NAMES: Readonly<Record<string, string>> = {
  string: "text",
  number: "a number",
  integer: "a whole number",
  boolean: "true or false",
  array: "a list",
  object: "a mapping of keys to values",
  null: "null",
};

const COMPARISONS = { ">=": "at least", "<=": "at most", ">": "more than", "<": "less than" } as const;

const MOST_CHOICES_LISTED = 16;

export function explainSchemaErrors(errors: readonly ErrorObject[]): SchemaProblem[] {
  const drafts: Draft[] = [];
  for (const error of errors as readonly DefinedError[]) {
    if (error.keyword === "if" || error.keyword === "propertyNames") continue;
    if (error.keyword === "anyOf" || (error.keyword === "oneOf" && !error.params.passingSchemas)) {
      // The errors of the branches come just before that of the choice.
      const first = drafts.findLastIndex(({ pointer }) => !`${pointer}/`.startsWith(`${error.instancePath}/`)) + 1;
      const branches = drafts.splice(first);
      for (const draft of branches.length > 0 ? mergeBranches(error, branches) : [explain(error)]) drafts.push(draft);
      continue;
    }
    const draft = explain(error);
    // A value of the wrong type also fails its `enum`, which says more.
    const last = drafts.at(-1);
    if (error.keyword === "enum" && last?.pointer === draft.pointer && last.wanted && error.parentSchema?.type) {
      if (last.wanted.join() === typeNamesOf(error.parentSchema.type).join()) drafts.pop();
    }
    drafts.push(draft);
  }
  // A misspelt key is one mistake, though it also leaves the right key missing.
  const guesses = new Set(drafts.filter(({ isKey }) => isKey).map(({ pointer, help }) => `${pointer} ${help ?? ""}`));
  const distinct = new Map(
    drafts
      .filter(({ pointer, missingKey }) => missingKey === undefined || !guesses.has(`${pointer} ${guess(missingKey)}`))
      .map((draft) => [`${draft.pointer} ${draft.message}`, draft]),
  );
  return [...distinct.values()].map(({ path, isKey, message, help }) => ({ path, isKey, message, help }));
}

/** Keeps the complaints of the branches that the value came closest to. */
function mergeBranches(choice: ErrorObject, branches: readonly Draft[]): Draft[] {
  const pointer = choice.instancePath;
  const path = pathOf(pointer);
  const closer = branches.filter((draft) => draft.pointer !== pointer || !draft.wanted);
  if (closer.length === 0) {
    const wanted = [...new Set(branches.flatMap((draft) => draft.wanted ?? []))];
    const help = branches.find((draft) => draft.help !== undefined)?.help;
    return [{ pointer, path, isKey: false, wanted, message: `${nameOf(path)} must be ${listed(wanted, "or")}.`, help }];
  }
  const isMissing = (draft: Draft): boolean => draft.pointer === pointer && draft.missingKey !== undefined;
  const keys = [...new Set(closer.filter(isMissing).map(({ missingKey }) => quoted(missingKey)))];
  const openBranches = closer.length === branches.length && Array.isArray(choice.schema) ? choice.schema.length : 1;
  if (keys.length < 2 || openBranches < 2) return closer;
  const others = closer.filter((draft) => !isMissing(draft));
  return others.length > 0
    ? others
    : [{ pointer, path, isKey: false, message: `${nameOf(path)} needs ${listed(keys, "or")}.` }];
}

function explain(error: DefinedError): Draft {
  const pointer = error.instancePath;
  const isKey = error.propertyName !== undefined;
  const path = [...pathOf(pointer), ...(error.propertyName === undefined ? [] : [error.propertyName])];
  const name = isKey ? `The key ${quoted(error.propertyName)}` : nameOf(path);
  const description: unknown = error.parentSchema?.description;
  const described = typeof description === "string" ? description : undefined;
  const problem = (complaint: string, more: Partial<Draft> = {}): Draft => {
    return { pointer, path, isKey, message: `${name} ${complaint}.`, ...more };
  };
  switch (error.keyword) {
    case "additionalProperties": {
      const key = error.params.additionalProperty;
      const properties: unknown = error.parentSchema?.properties;
      const known = isRecord(properties) ? Object.keys(properties).filter((other) => other !== "$schema") : [];
      const message = `${quoted(key)} is not a known key${path.length > 0 ? ` of ${name.replace(/^Item/, "item")}` : ""}.`;
      return { pointer, path: [...path, key], isKey: true, message, help: keyHelp(key, known) };
    }
    case "required":
      return problem(`needs ${quoted(error.params.missingProperty)}`, { missingKey: error.params.missingProperty });
    case "dependencies":
      return problem(`has ${quoted(error.params.property)}, and so needs ${quoted(error.params.missingProperty)}`);
    case "type": {
      const wanted = typeNamesOf(error.params.type);
      const isUnquoted = wanted.includes("text") && ["number", "boolean"].includes(typeof error.data);
      return problem(`must be ${listed(wanted, "or")}`, { wanted, help: isUnquoted ? "Put it in quotes." : undefined });
    }
    case "const":
      return problem(`must be ${quoted(error.params.allowedValue)}`, { wanted: [quoted(error.params.allowedValue)] });
    case "enum": {
      const values: readonly unknown[] = error.params.allowedValues;
      const wanted = values.map(quoted);
      const closest = typeof error.data === "string" ? closestWord(error.data, values.map(String)) : undefined;
      return problem(`must be ${listed(wanted, "or")}`, { wanted, help: closest && guess(closest) });
    }
    case "minimum":
    case "maximum":
    case "exclusiveMinimum":
    case "exclusiveMaximum":
      return problem(`must be ${COMPARISONS[error.params.comparison]} ${error.params.limit}`);
    case "minLength":
    case "minItems":
    case "minProperties":
      return problem(error.params.limit === 1 ? "must not be empty" : `needs at least ${sizeOf(error)}`);
    case "maxLength":
    case "maxItems":
    case "maxProperties":
    case "additionalItems":
      return problem(`takes at most ${sizeOf(error)}`, { help: described });
    case "uniqueItems":
      return problem("holds the same item twice", { path: [...path, Math.max(error.params.i, error.params.j)] });
    case "pattern":
      return problem("is not in the right form", { help: described ?? `It must match /${error.params.pattern}/.` });
    case "oneOf":
      return problem("mixes forms that exclude each other", { help: described });
    case "not":
    case "false schema":
      return problem("is not allowed here", { help: described });
    default:
      return problem(error.message ?? "is not valid");
  }
}

function keyHelp(key: string, known: readonly string[]): string | undefined {
  const closest = closestWord(key, known);
  if (closest !== undefined) return guess(closest);
  return known.length > 0 && known.length <= MOST_CHOICES_LISTED
    ? `Use ${listed(known.map(quoted), "or")}.`
    : undefined;
}

function guess(word: string): string {
  return `Did you mean ${quoted(word)}?`;
}

function typeNamesOf(type: unknown): string[] {
  return String(type)
    .split(",")
    .map((name) => TYPE_NAMES[name] ?? name);
}

function sizeOf({ keyword, params }: { keyword: string; params: { limit: number } }): string {
  const unit = keyword.endsWith("Length") ? "character" : keyword.endsWith("Items") ? "item" : "key";
  return counted(params.limit, unit);
}

function pathOf(pointer: string): (string | number)[] {
  return pointer
    .split("/")
    .slice(1)
    .map((step) => (/^(0|[1-9]\d{0,8})$/.test(step) ? Number(step) : step.replaceAll("~1", "/").replaceAll("~0", "~")));
}

/** "`url`", or "Item 2 of `steps`": the place already says where that is. */
function nameOf(path: readonly (string | number)[]): string {
  const last = path.at(-1);
  if (last === undefined) return "The file";
  if (typeof last === "string") return quoted(last);
  const parent = path.at(-2);
  return typeof parent === "string" ? `Item ${last + 1} of ${quoted(parent)}` : `Item ${last + 1}`;
}

function quoted(value: unknown): string {
  return `\`${typeof value === "string" ? value : JSON.stringify(value)}\``;
}
