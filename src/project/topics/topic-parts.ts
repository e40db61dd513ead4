// Reads an expression as the text of a topic.
import { memoize } from "../../base/memoize.js";
import type { Definition, Expression } from "../../syntax/tree/tree.js";
import { childrenOf, expressionsUnder, statementsOf, unreadWordsIn, withoutBrackets } from "../../syntax/tree/walk.js";
import type { TopicPart } from "./topic-use.js";

/** How many variables are looked into for one topic. It also ends a variable that is set from itself. */
const MOST_LOOKUPS = 16;

export interface TopicParts {
  readonly parts: readonly TopicPart[];
  /** Whether it has a string of its own, or a variable that is set to nothing but one. */
  readonly isSpelledOut: boolean;
}

/** A variable that is set only once stands for its value. */
export function topicPartsOf(definition: Definition, topic: Expression): TopicParts {
  if (topic.kind === "string") return { parts: [{ kind: "literal", literal: topic }], isSpelledOut: true };
  const values = valuesOf(definition);
  const onlyValueOf = (term: Expression): Expression | undefined => {
    const all = term.kind === "variable" ? values.get(term.name.text) : undefined;
    return all?.length === 1 ? all[0] : undefined;
  };
  let lookups = 0;
  const partsOf = (expression: Expression, isIndirect: boolean): TopicPart[] =>
    termsOf(expression).flatMap((term): TopicPart[] => {
      if (term.kind === "string") return [{ kind: "literal", literal: term, isIndirect }];
      const value = onlyValueOf(term);
      const hasText = value && termsOf(value).some(({ kind }) => kind === "string");
      if (hasText && lookups++ < MOST_LOOKUPS) return partsOf(value, true);
      const isPath = term.kind === "variable" ? pathVariablesOf(definition).has(term.name.text) : mayHoldLevels(term);
      return [
        { kind: "unknown", label: labelOf(term), isPath, mayBePath: isLookedUp(term, lookedUpVariablesOf(definition)) },
      ];
    });
  const isSpelledOut = termsOf(topic).some((term) => (onlyValueOf(term) ?? term).kind === "string");
  return { parts: partsOf(topic, false), isSpelledOut };
}

/** The operands of a concatenation; of anything else, that one expression. */
function termsOf(expression: Expression): Expression[] {
  const inner = withoutBrackets(expression);
  if (inner.kind === "cast" && inner.type === "STRING") return termsOf(inner.operand);
  if (inner.kind !== "arithmetic" || inner.steps.some(({ operator }) => operator !== "+")) return [inner];
  return [inner.first, ...inner.steps.map(({ operand }) => operand)].flatMap(termsOf);
}

function labelOf(term: Expression): string {
  if (term.kind === "variable" || term.kind === "name") return term.name.text;
  if (term.kind === "topic-position") return `topic.${term.position.value}`;
  return term.kind === "client" ? term.word.toLowerCase() : term.kind === "payload" ? "payload" : "value";
}

function mayHoldLevels(term: Expression): boolean {
  if (term.kind === "conditional")
    return expressionsUnder([term]).some((each) => each !== term && each.kind === "string" && mayHoldLevels(each));
  if (term.kind === "replace") return termsOf(term.source).some(mayHoldLevels);
  if (term.kind === "client") return term.word === "SUBSCRIBETOPIC";
  return term.kind === "current-topic" || (term.kind === "string" && term.text.includes("/"));
}

const pathVariablesOf = memoize((definition: Definition): ReadonlySet<string> => {
  const paths = new Set<string>();
  const isPath = (term: Expression): boolean =>
    term.kind === "variable" ? paths.has(term.name.text) : mayHoldLevels(term);
  for (const statement of statementsOf(definition)) {
    if (statement.kind === "set" && termsOf(statement.value).some(isPath)) paths.add(statement.name.text);
  }
  return paths;
});

/** Whether it is text from a topic, a setting or a call. */
function isLookedUp(term: Expression, variables: ReadonlySet<string>): boolean {
  if (term.kind === "cast" && term.type !== "STRING") return false;
  if (term.kind === "variable") return variables.has(term.name.text);
  if (term.kind === "get-topic" || term.kind === "get-env" || term.kind === "get-model") return true;
  return childrenOf(term).some((child) => isLookedUp(child, variables));
}

const lookedUpVariablesOf = memoize((definition: Definition): ReadonlySet<string> => {
  const names = new Set(
    [...valuesOf(definition)].flatMap(([name, values]) => (values.includes(undefined) ? name : [])),
  );
  for (const statement of statementsOf(definition)) {
    if (statement.kind === "set" && isLookedUp(statement.value, names)) names.add(statement.name.text);
  }
  return names;
});

/** Every value that each variable is given; undefined for one that the source does not show. */
const valuesOf = memoize((definition: Definition): ReadonlyMap<string, readonly (Expression | undefined)[]> => {
  const values = new Map<string, (Expression | undefined)[]>();
  const add = (name: string, value?: Expression): void => {
    const earlier = values.get(name);
    if (earlier) earlier.push(value);
    else values.set(name, [value]);
  };
  for (const word of unreadWordsIn(definition)) add(word);
  if (definition.kind === "action") for (const { name } of definition.inputs) add(name.text);
  for (const statement of statementsOf(definition)) {
    if (statement.kind === "set")
      add(statement.name.text, statement.path.length === 0 ? withoutBrackets(statement.value) : undefined);
    else if (statement.kind === "for") add(statement.name.text);
    else if (statement.kind === "call-action") for (const { text } of statement.results ?? []) add(text);
    else if ("result" in statement && statement.result) add(statement.result.text);
  }
  return values;
});
