// Follows every path through an action, to find the variables that are read where they may hold nothing.
import { textAt } from "../../../src/base/span.js";
import type { Action, Branch, Clause, Expression, Name, Statement } from "../../../src/syntax/tree/tree.js";
import {
  blocksOf,
  expressionsUnder,
  operandsOf,
  unreadWordsIn,
  withoutBrackets,
} from "../../../src/syntax/tree/walk.js";
import { spellingOf } from "../nodes.js";
import { variablesOf, writesOf } from "../../../src/language/variables.js";

export interface UnsetRead {
  readonly name: Name;
  /** Whether some path sets it first. */
  readonly isSometimesSet: boolean;
}

/** A line that stops where the name of a variable should follow may be meant to set any. */
const ENDS_BEFORE_NAME = /(?:\b(?:SET|INPUT|FOR|EACH|RETURN|RETURN\s+AS)|\bRETURN\b.*,)$/;

/** The first such read of each variable. `text` is that of the action's cell. */
export function unsetReadsOf(action: Action, text: string): UnsetRead[] {
  if (action.unreadLines.some(({ span }) => ENDS_BEFORE_NAME.test(textAt(text, span)))) return [];
  const found = new Map<string, UnsetRead>();
  const startFlow = (names: Iterable<string>): Flow => ({
    text,
    found,
    states: new Map([...names].map((name) => [name, "always"])),
    before: new Map(),
    guards: [],
    guarded: new Map(),
  });
  for (const { body } of action.handlers) {
    const flow = startFlow(action.inputs.map(({ name }) => name.text));
    followBlock(flow, body);
    for (const name of action.outputs) read(flow, name);
  }
  if (action.onError) {
    // An error may strike anywhere, so all that can be known is whether the action sets a variable at all.
    const written = [...variablesOf(action).values()].filter(({ writes }) => writes.length > 0);
    followBlock(startFlow(written.map(({ name }) => name)), action.onError.body);
  }
  return [...found.values()].filter(({ name }) => !unreadWordsIn(action).has(name.text));
}

/** On how many of the paths that lead here a variable is set. One that none sets has no state. */
type State = "always" | "sometimes";

interface Flow {
  readonly text: string;
  readonly found: Map<string, UnsetRead>;
  readonly states: Map<string, State>;
  /** The earlier states of what the current branch has changed, so that leaving it costs no more than it did. */
  before: Map<string, State | undefined>;
  /** The conditions whose `THEN` blocks enclose this place. */
  readonly guards: Guard[];
  /** For each condition so far, the variables that its `THEN` block sets. */
  readonly guarded: Map<string, Set<string>>;
}

/** Gives the spelling of a condition, which few actions need. */
type Guard = () => string;

function followBlock(flow: Flow, block: readonly Statement[]): void {
  for (const statement of block) {
    switch (statement.kind) {
      case "if":
        followBranches(flow, statement.branches, statement.otherwise);
        break;
      case "switch":
        readAll(flow, [statement.subject]);
        followBranches(flow, statement.cases, statement.otherwise);
        break;
      case "repeat":
        followBlock(flow, statement.body);
        readAll(flow, [statement.until]);
        break;
      case "storage":
        // The names in its `WHEN` may be fields.
        break;
      default:
        // `TRY`, `FOR` and `WHILE` are newer than any broker that we know, so their blocks get the benefit of the doubt.
        readAll(flow, operandsOf(statement));
        for (const { name } of writesOf(statement)) raise(flow, name.text, "always");
        for (const inner of blocksOf(statement)) followBlock(flow, inner);
    }
  }
}

function followBranches(flow: Flow, branches: readonly Branch[], otherwise: Clause | undefined): void {
  const outcomes = branches.map(({ condition, body }) => {
    readAll(flow, [condition]);
    let spelling: string | undefined;
    const guard = (): string => (spelling ??= spellingOf(flow.text, withoutBrackets(condition).span));
    flow.guards.push(guard);
    const changes = followAndUndo(flow, body);
    flow.guards.pop();
    return { guard, changes };
  });
  const allChanges = [...outcomes.map(({ changes }) => changes), followAndUndo(flow, otherwise?.body ?? [])];
  if (allChanges.every(({ size }) => size === 0)) return;

  const certainIn = new Map<string, number>();
  // A branch that leaves its loop is no path to what follows.
  const leaves = [...branches, otherwise].map((branch) => endsInJump(branch?.body));
  const paths = leaves.filter((each) => !each).length;
  for (const [index, changes] of allChanges.entries()) {
    for (const [name, state] of changes)
      certainIn.set(name, (certainIn.get(name) ?? 0) + Number(state === "always" && !leaves[index]));
  }
  for (const [name, count] of certainIn) raise(flow, name, count === paths ? "always" : "sometimes");

  for (const { guard, changes } of outcomes) {
    for (const name of changes.keys()) {
      if (flow.states.get(name) === "always") continue;
      flow.guarded.set(guard(), (flow.guarded.get(guard()) ?? new Set<string>()).add(name));
    }
  }
}

function endsInJump(block: readonly Statement[] | undefined): boolean {
  const kind = block?.at(-1)?.kind;
  return kind === "break" || kind === "continue";
}

/** The states that a branch gives to variables. */
function followAndUndo(flow: Flow, block: readonly Statement[]): Map<string, State | undefined> {
  const outer = flow.before;
  flow.before = new Map();
  followBlock(flow, block);
  const changes = new Map<string, State | undefined>();
  for (const [name, state] of flow.before) {
    changes.set(name, flow.states.get(name));
    if (state) flow.states.set(name, state);
    else flow.states.delete(name);
  }
  flow.before = outer;
  return changes;
}

function raise(flow: Flow, name: string, state: State): void {
  const current = flow.states.get(name);
  if (current === "always") return;
  if (!flow.before.has(name)) flow.before.set(name, current);
  flow.states.set(name, state);
}

function readAll(flow: Flow, expressions: readonly Expression[]): void {
  for (const expression of expressionsUnder(expressions)) {
    if (expression.kind === "variable") read(flow, expression.name);
  }
}

function read(flow: Flow, name: Name): void {
  const state = flow.states.get(name.text);
  if (state === "always" || flow.found.has(name.text)) return;
  if (state && flow.guards.some((guard) => flow.guarded.get(guard())?.has(name.text))) return;
  flow.found.set(name.text, { name, isSometimesSet: state !== undefined });
}
