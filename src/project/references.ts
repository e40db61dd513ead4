import type { DefinitionKind } from "../base/kinds.js";
import { memoize } from "../base/memoize.js";
import { byStart, type Span } from "../base/span.js";
import type { Definition, Expression, Name, Statement, StringLiteral } from "../syntax/tree/tree.js";
import { expressionsOf, fieldsUnder, statementsOf } from "../syntax/tree/walk.js";

/** The name of another definition. */
export interface Reference {
  readonly kind: DefinitionKind;
  readonly name: string;
  /** The bare letters. In a target such as `"Script.function"`, the part before the dot. */
  readonly span: Span;
  /** The words that lead up to it, such as `CALL ACTION`, `STORE IN`, `FROM`, or `ADD` for a nested model. */
  readonly via: string;
}

/** In source order. */
export const referencesOf = memoize((definition: Definition): readonly Reference[] => {
  const references = inDeclarations(definition).slice();
  for (const statement of statementsOf(definition)) {
    const found = inStatement(statement);
    if (found !== NONE) references.push(...found);
  }
  for (const expression of expressionsOf(definition)) {
    const found = inExpression(expression);
    if (found !== NONE) references.push(...found);
  }
  return references.length === 0 ? NONE : references.toSorted(byStart);
});

const NONE: readonly Reference[] = [];

function inDeclarations(definition: Definition): readonly Reference[] {
  switch (definition.kind) {
    case "model":
      return [
        ...named("model", definition.parent, "FROM"),
        ...fieldsUnder(definition.fields).flatMap(({ model }) => named("model", model, "ADD")),
      ];
    case "agent":
      return named("route", definition.llmRoute, "USES LLM");
    case "thing":
      return named("thing", definition.parent, "OF");
    case "theme":
      return named("theme", definition.parent, "EXTENDS");
    default:
      return NONE;
  }
}

function inStatement(statement: Statement): readonly Reference[] {
  switch (statement.kind) {
    case "call-action":
      return named("action", statement.action, "CALL ACTION");
    case "send-model":
      return named("model", statement.model, statement.verb === "keep" ? "KEEP MODEL" : "PUBLISH MODEL");
    case "storage":
      return named("route", statement.route, statement.verb === "store" ? "STORE IN" : "FETCH FROM");
    case "trigger-route":
      return named("route", statement.route, "TRIGGER");
    case "call-python":
      return named("python", beforeDot(statement.target), "CALL PYTHON");
    case "call-service": {
      const { service, target } = statement;
      return named(service === "AGENT" ? "agent" : "route", beforeDot(target), `CALL ${service}`);
    }
    default:
      return NONE;
  }
}

function inExpression(expression: Expression): readonly Reference[] {
  switch (expression.kind) {
    case "get-model":
      return [...named("model", expression.model, "GET MODEL"), ...named("route", expression.route, "GET MODEL")];
    case "get-proto":
      return named("model", expression.model, "GET PROTO");
    case "model-test":
      return named("model", expression.model, "PAYLOAD IS");
    default:
      return NONE;
  }
}

function named(kind: DefinitionKind, name: Name | undefined, via: string): readonly Reference[] {
  return name ? [{ kind, name: name.text, span: name.span, via }] : NONE;
}

function beforeDot({ raw, span }: StringLiteral): Name | undefined {
  const [text] = raw.split(".", 1);
  return text ? { text, span: { start: span.start + 1, end: span.start + 1 + text.length } } : undefined;
}
