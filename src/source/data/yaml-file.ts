import type { ValidateFunction } from "ajv";
import {
  isAlias,
  isCollection,
  isMap,
  isNode,
  isScalar,
  isSeq,
  parseDocument,
  visit,
  type Document,
  type YAMLError,
} from "yaml";
import type { Diagnostic } from "../../base/diagnostic.js";
import { LIMITS } from "../../base/limits.js";
import { lineAround, type Span } from "../../base/span.js";
import { cellOfText, diagnosticAt } from "../diagnostic-at.js";
import { refuseCarriageReturnsAlone } from "../line-ends.js";
import type { SourceFile } from "../source-file.js";
import { nestingLimitError, wrongContentError } from "../wrong-content.js";
import { explainSchemaErrors } from "./schema-errors.js";

export type YamlPath = readonly (string | number)[];

type Details = Parameters<typeof diagnosticAt>[2];

/** A schema's check, as ajv compiles it. */
export type Validate = ((value: unknown) => boolean) & Pick<ValidateFunction, "errors">;

export interface YamlFile {
  /** Undefined after a syntax error. It fits the schema only if there are no `diagnostics`. */
  readonly value: unknown;
  /** Errors of the rules `syntax` and `schema`. */
  readonly diagnostics: Diagnostic[];
  /** A finding at the value that `path` leads to, or as near to it as the file goes. */
  readonly diagnosticAtPath: (path: YamlPath, details: Details, options?: { readonly isKey?: boolean }) => Diagnostic;
  /** A scalar as it is written, where its value loses something: `1.10`, `007`, a 64-bit integer. */
  readonly sourceAtPath: (path: YamlPath) => string | undefined;
}

/** Enough for every tag of a large plant to share one anchor, and far too few for aliases of aliases to fill the heap. */
const MOST_ALIAS_USES = 100_000;

const SYNTAX_HELP: Partial<Record<YAMLError["code"], string>> = {
  TAB_AS_INDENT: "Indent with spaces.",
  DUPLICATE_KEY: "Merge the two, or delete one.",
  BLOCK_AS_IMPLICIT_KEY: "Check the indent, and put a value that holds `: ` in quotes.",
  TAG_RESOLVE_FAILED: "Put a value that starts with `!` in quotes.",
};

/** `path` is absolute, and `name` is what errors call the file. */
export function parseYamlFile(
  { path, name, text }: Pick<SourceFile, "path" | "name" | "text">,
  validate?: Validate,
): YamlFile {
  refuseCarriageReturnsAlone(name, text);
  const cell = cellOfText(path, text);
  const document = parseShallow(name, text);
  const firstLineOf = ({ start, end }: Span): Span => ({
    start,
    end: Math.max(start, Math.min(end, lineAround(text, start).end)),
  });
  const diagnosticAtPath: YamlFile["diagnosticAtPath"] = (steps, details, { isKey = false } = {}) => {
    const { key, value } = follow(document, steps);
    // A block starts on the line below its key, where a mark would seem to blame its first entry.
    const isBlock = (isMap(value) || isSeq(value)) && !value.flow;
    const isBlank = !isNode(value) || value.range?.[0] === value.range?.[1];
    return diagnosticAt(cell, firstLineOf(spanOf(isKey || isBlock || isBlank ? (key ?? value) : value)), details);
  };
  const sourceAtPath: YamlFile["sourceAtPath"] = (steps) => {
    const { value, isExact } = follow(document, steps);
    const node = isAlias(value) ? value.resolve(document) : value;
    return isExact && isScalar(node) ? node.source : undefined;
  };

  const wrongContent = document.errors.length > 0 ? wrongContentError(name, text) : undefined;
  if (wrongContent) throw wrongContent;
  const { value, problems } = valueOf(document, text);
  const diagnostics = problems.map(({ span, ...details }) =>
    diagnosticAt(cell, firstLineOf(span), { rule: "syntax", severity: "error", ...details }),
  );
  if (problems.length === 0 && validate && !validate(value)) {
    for (const { path: steps, isKey, message, help } of explainSchemaErrors(validate.errors ?? [])) {
      diagnostics.push(diagnosticAtPath(steps, { rule: "schema", severity: "error", message, help }, { isKey }));
    }
    diagnostics.sort((a, b) => a.line - b.line || a.column - b.column);
  }
  return { value, diagnostics, diagnosticAtPath, sourceAtPath };
}

/** The library and the readers of its result recurse, so that depth would overflow the stack. */
function parseShallow(name: string, text: string): Document {
  try {
    const document = parseDocument(text, { merge: true, prettyErrors: false, logLevel: "error" });
    visit(document, {
      Collection(_key, _node, ancestors) {
        if (ancestors.length > LIMITS.nesting && ancestors.filter(isCollection).length >= LIMITS.nesting)
          throw nestingLimitError(name);
      },
    });
    return document;
  } catch (error) {
    throw error instanceof RangeError ? nestingLimitError(name) : error;
  }
}

interface SyntaxProblem {
  readonly span: Span;
  readonly message: string;
  readonly help?: string;
}

function valueOf(document: Document, text: string): { value?: unknown; problems: SyntaxProblem[] } {
  // What follows the first error is mostly its echo. An unknown tag is only a warning to the library, but it drops text.
  const error = document.errors[0] ?? document.warnings.find(({ code }) => code === "TAG_RESOLVE_FAILED");
  // YAML reads a no-break space as a letter, so the library stumbles on that line or the next.
  const oddSpace = error && /(?<=^ {0,200}-?|:)\u00a0/m.exec(text.slice(0, lineAround(text, error.pos[1]).end));
  if (oddSpace) {
    const span = { start: oddSpace.index, end: oddSpace.index + 1 };
    const message = "The file is not valid YAML. This is a no-break space (U+00A0), as a web page leaves them.";
    return { problems: [{ span, message, help: "Replace each with a plain space." }] };
  }
  if (error) {
    const cause = error.code === "MULTIPLE_DOCS" ? "It holds more than one document" : error.message.replace(/\.$/, "");
    const span = { start: error.pos[0], end: error.pos[1] };
    return { problems: [{ span, message: `The file is not valid YAML. ${cause}.`, help: SYNTAX_HELP[error.code] }] };
  }
  const problems = aliasProblemsOf(document);
  if (problems.length > 0) return { problems };
  try {
    return { value: document.toJS({ maxAliasCount: MOST_ALIAS_USES }), problems };
  } catch (cause) {
    if (!(cause instanceof Error)) throw cause;
    const message =
      cause instanceof ReferenceError
        ? "The file's aliases expand to too much data."
        : `The file is not valid YAML. ${cause.message}.`;
    return { problems: [{ span: { start: 0, end: 0 }, message }] };
  }
}

function aliasProblemsOf(document: Document): SyntaxProblem[] {
  const problems: SyntaxProblem[] = [];
  const anchors = new Map<string, unknown>();
  visit(document, {
    Node(_key, node, ancestors) {
      if (!isAlias(node)) {
        if (node.anchor !== undefined) anchors.set(node.anchor, node);
        return;
      }
      const target = anchors.get(node.source);
      if (target === undefined) {
        const message = `No anchor \`&${node.source}\` comes before this alias.`;
        problems.push({ span: spanOf(node), message, help: "Put a value that starts with `*` in quotes." });
      } else if (ancestors.some((ancestor) => ancestor === target)) {
        problems.push({ span: spanOf(node), message: `The alias \`*${node.source}\` lies inside its own anchor.` });
      }
    },
  });
  return problems;
}

function follow(document: Document, steps: YamlPath): { key?: unknown; value: unknown; isExact: boolean } {
  let found: { key?: unknown; value: unknown } = { value: document.contents };
  for (const step of steps) {
    const next = childOf(document, found.value, step);
    if (!next) return { ...found, isExact: false };
    found = next;
  }
  return { ...found, isExact: true };
}

function childOf(
  document: Document,
  parent: unknown,
  step: string | number,
): { key?: unknown; value: unknown } | undefined {
  const node = isAlias(parent) ? parent.resolve(document) : parent;
  if (isSeq(node)) return Number(step) < node.items.length ? { value: node.items[Number(step)] } : undefined;
  if (!isMap(node)) return undefined;
  const own = node.items.find(({ key }) => isScalar(key) && String(key.value) === String(step));
  if (own) return own;
  const merged = node.items.find(({ key }) => isScalar(key) && key.source === "<<")?.value;
  const sources = isSeq(merged) ? merged.items : merged === undefined ? [] : [merged];
  return sources.map((source) => childOf(document, source, step)).find((child) => child !== undefined);
}

function spanOf(node: unknown): Span {
  const [start = 0, end = 0] = (isNode(node) ? node.range : undefined) ?? [];
  return { start, end };
}
