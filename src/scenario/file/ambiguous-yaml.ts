// Finds the places where YAML reads something other than what its writer most likely meant.
import { isMap, isPair, isScalar, parseDocument, visit, type Scalar } from "yaml";
import type { Diagnostic } from "../../base/diagnostic.js";
import type { Span } from "../../base/span.js";
import { cellOfText, diagnosticAt } from "../../source/diagnostic-at.js";

const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

export function findAmbiguities(path: string, text: string): Diagnostic[] {
  const cell = cellOfText(path, text);
  const found: Diagnostic[] = [];
  const report = (span: Span, message: string, help: string): void => {
    found.push(diagnosticAt(cell, span, { rule: "ambiguous-value", severity: "error", message, help }));
  };
  const document = parseDocument(text, { logLevel: "silent" });
  if (document.errors.length > 0) return [];
  if (document.directives.yaml.version !== "1.2") {
    report(
      { start: 0, end: 5 },
      "YAML 1.1 reads `on`, `no` and dates as other things than text.",
      "Remove the %YAML line.",
    );
    return found;
  }
  if (!isMap(document.contents)) {
    report(
      { start: 0, end: 0 },
      "The file has no `tests`.",
      "Start it with a line `tests:`, and list the tests under that.",
    );
    return found;
  }
  visit(document, {
    Pair(_, { key, value }, parents) {
      const mistake = mistakeInStep(key, value, parents);
      if (mistake) {
        report(...mistake);
        return;
      }
      const isBlank = value === null || (isScalar(value) && value.value === null && value.source === "");
      if (!isBlank || !isScalar(key)) return;
      const parent = parents.at(-1);
      const help =
        isMap(parent) && parent.flow
          ? 'Put a space after each colon, and text with a comma or `#` in quotes: "1,5".'
          : 'Write "" for empty text, and put text that starts with `#` in quotes.';
      report(spanOf(key), `\`${String(key.value)}\` has no value.`, help);
    },
    Node(role, node) {
      if (node.tag !== undefined && !node.tag.endsWith(":str")) {
        report(spanOf(node), "A YAML tag changes this value.", "Remove the tag.");
      } else if (isScalar(node) && node.type === "PLAIN") {
        const ambiguity = ambiguityIn(node, role === "key", text);
        if (ambiguity !== undefined) report(spanOf(node), ambiguity, "Put the whole value in quotes to mean the text.");
      }
    },
  });
  return found;
}

/** The commonest ways to misspell a step, which the schema alone would explain badly. */
function mistakeInStep(key: unknown, value: unknown, parents: readonly unknown[]): [Span, string, string] | undefined {
  const [holder, , step] = parents.slice(-3);
  const isStep = isPair(holder) && isScalar(holder.key) && holder.key.value === "steps" && parents.length === 8;
  if (!isStep || !isMap(step) || !isScalar(key) || !isScalar(value)) return undefined;
  const [kind, last] = [String(key.value), step.items.at(-1)?.key];
  if (value.source === "" && isScalar(last) && last !== key) {
    const span = { start: spanOf(key).start, end: spanOf(last).end };
    return [
      span,
      `The lines after \`${kind}\` are level with it, so they are not its keys.`,
      "Indent them by two more spaces.",
    ];
  }
  if (kind === "advance" && typeof value.value === "number") {
    return [spanOf(value), "This length of time has no unit.", `Add ms, s, m, h, d or w, as in ${value.value}s.`];
  }
  if (/^expect(?:None|Value)?$/.test(kind) && typeof value.value === "string") {
    return [
      spanOf(value),
      `\`${kind}\` takes keys, not a bare topic.`,
      `Write { topic: ${JSON.stringify(value.value)} }.`,
    ];
  }
  return undefined;
}

function ambiguityIn(node: Scalar, isKey: boolean, text: string): string | undefined {
  const { value, source = "" } = node;
  if (source === "") return undefined;
  const { end } = spanOf(node);
  if (/^[ \t]+#[^\s#]/.test(text.slice(end, end + 80))) return "The `#` after this value starts a comment.";
  if (typeof value === "string") return undefined;
  const reading = typeof value === "number" || typeof value === "boolean" ? String(value) : "null";
  const isPlain = typeof value === "number" && !isKey ? JSON_NUMBER.test(source) : source === reading;
  // `True` is how a broker spells it, and it is sent as it is written.
  return isPlain || (typeof value === "boolean" && !isKey) ? undefined : `YAML reads \`${source}\` as ${reading}.`;
}

function spanOf({ range }: { readonly range?: readonly number[] | null }): Span {
  const [start = 0, end = 0] = range ?? [];
  return { start, end };
}
