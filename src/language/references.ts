import type { DefinitionKind } from "../base/kinds.js";
import { memoize } from "../base/memoize.js";
import { byStart, type Span } from "../base/span.js";
import { nameInString, namesIn } from "../syntax/tree/names.js";
import { settingOf } from "../syntax/tree/settings.js";
import type {
  Agent,
  Block,
  Definition,
  Expression,
  Name,
  PanelLine,
  Statement,
  StatementOf,
  StringLiteral,
} from "../syntax/tree/tree.js";
import { expressionsOf, fieldsUnder, statementsOf, withoutBrackets } from "../syntax/tree/walk.js";

/** The name of another definition. */
export interface Reference {
  readonly kind: DefinitionKind;
  readonly name: string;
  /** The bare letters. In a target such as `"Script.function"`, the part before the last dot. */
  readonly span: Span;
  /** The words that lead up to it, such as `CALL ACTION`, `STORE IN`, `FROM`, or `ADD` for a nested model. */
  readonly via: string;
}

/** In source order. */
export const referencesOf = memoize((definition: Definition): readonly Reference[] => {
  const references = [...inDeclarations(definition)];
  for (const statement of statementsOf(definition)) references.push(...inStatement(statement));
  for (const expression of expressionsOf(definition)) references.push(...inExpression(expression));
  return references.sort(byStart);
});

/** What the tools of an agent aim at. No source says which kinds of definition those may be. */
export function toolTargetsOf(definition: Definition): Name[] {
  return definition.kind === "agent" ? definition.blocks.flatMap((tool) => nameInSetting(tool, "TARGET") ?? []) : [];
}

const NONE: readonly Reference[] = [];

function inDeclarations(definition: Definition): readonly Reference[] {
  switch (definition.kind) {
    case "model":
      return [
        ...named("model", definition.parent, "FROM"),
        ...fieldsUnder(definition.fields).flatMap(({ model }) => named("model", model, "ADD")),
      ];
    case "agent":
      return [
        ...named("route", definition.llmRoute, "USES LLM"),
        ...namesIn(nameInSetting(definition, "AGENTS"), ",").flatMap((name) => named("agent", name, "WITH AGENTS")),
      ];
    case "thing":
      return [
        definition.parent,
        ...definition.clauses.map((each) => (each.kind === "instance" ? each.template : undefined)),
      ].flatMap((name) => named("thing", name, "OF"));
    case "panel":
      return definition.knownLines.flatMap(inPanelLine);
    case "theme":
      return named("theme", definition.parent, "EXTENDS");
    default:
      return NONE;
  }
}

function inPanelLine(line: PanelLine): readonly Reference[] {
  switch (line.kind) {
    case "bind-model":
      return named("model", line.model, "BIND");
    case "set-model":
      return named("model", line.model, "SET MODEL");
    case "bind-query":
      return named("route", line.route, "BIND");
    case "trigger-route":
      return named("route", line.route, "TRIGGER ROUTE");
    case "invoke-action":
      return named("action", line.action, "INVOKE ACTION");
    case "navigate":
      return named("panel", line.panel, "NAVIGATE TO PANEL");
    case "set-agents":
      return line.agents.flatMap((name) => named("agent", name, "SET AGENTS"));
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
  const text = raw.replace(/\.[^.]*$/, "");
  return text ? { text, span: { start: span.start + 1, end: span.start + 1 + text.length } } : undefined;
}

function nameInSetting(block: Agent | Block, key: string): Name | undefined {
  const value = settingOf(block, key)?.value;
  return value?.kind === "string" ? nameInString(value) : value?.kind === "word" ? value : undefined;
}

/** The event or mapping that a `TRIGGER` names; undefined if that is computed at run time. */
export function eventNameOf(statement: StatementOf<"trigger-route">): Name | undefined {
  const event = withoutBrackets(statement.event);
  if (event.kind === "string")
    return { text: event.text, span: { start: event.span.start + 1, end: event.span.end - 1 } };
  return event.kind === "name" ? event.name : undefined;
}
