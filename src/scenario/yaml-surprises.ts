// Finds the places where YAML reads something other than what its writer most likely meant.
import { isMap, isScalar, parseDocument, visit, type Scalar } from "yaml";
import type { Diagnostic } from "../base/diagnostic.js";
import type { Span } from "../base/span.js";
import { cellOfText, diagnosticAt } from "../source/diagnostic-at.js";

const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

export function findSurprises(path: string, text: string): Diagnostic[] {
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
  visit(document, {
    Pair(_, { key, value }, parents) {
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
        const surprise = surpriseIn(node, role === "key", text);
        if (surprise !== undefined) report(spanOf(node), surprise, "Put the whole value in quotes to mean the text.");
      }
    },
  });
  return found;
}

function surpriseIn(node: Scalar, isKey: boolean, text: string): string | undefined {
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
