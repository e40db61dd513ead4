// Members, indexes and methods after a value, and writes to a variable's members: all newer than broker 2.22.
import type { ExpressionOf, Name, StatementOf, Suffix } from "../../syntax/tree.js";
import type { Run } from "../run.js";
import { dataOf, isObject, memberAt, structureIn, valueOfData } from "../values/json.js";
import { METHODS } from "../values/methods.js";
import { asInt, Structure, textOf, type Value } from "../values/value.js";
import { compileExpression } from "./expression.js";
import { compileText } from "./reads.js";
import { compileVariable, type Evaluate, type Execute, type Scope } from "./scope.js";

type Step = (value: Value, run: Run) => Value;

export function compileAccess({ target, suffixes }: ExpressionOf<"access">, scope: Scope): Evaluate {
  const dotted = suffixes.map((suffix) => (suffix.kind === "member" ? suffix.name.text : "[]")).join(".");
  if (target.kind === "timestamp") return (run) => run.decline(`\`TIMESTAMP.${dotted}\``);
  if (target.kind === "name" && target.name.text === "ERROR") return (run) => caughtDetail(dotted, run);
  if (target.kind === "name" && !scope.fieldPrefixes && !scope.variables.has(target.name.text)) {
    return (run) => run.decline(`\`${target.name.text}.${dotted}\`: it is no variable, and no route is connected`);
  }
  const [start, steps] = [compileExpression(target, scope), compileSteps(suffixes, scope)];
  const evaluate: Evaluate = (run) => steps.reduce((value, step) => step(value, run), start(run));
  if (!scope.fieldPrefixes || (target.kind !== "name" && target.kind !== "variable")) return evaluate;
  // A child of an OBJECT field has its value before the object is whole.
  const path = `${target.name.text}.${dotted}`;
  return (run) => (run.fields?.has(path) ? run.fields.get(path) : evaluate(run));
}

function caughtDetail(member: string, run: Run): Value {
  if (!run.caught) return run.fail("`ERROR` is read outside `CATCH` and `ON ERROR`.");
  const { message, definition } = run.caught;
  if (member === "MESSAGE") return message;
  return member === "SOURCE" ? `${definition.kind}:${definition.name.text}` : run.decline(`\`ERROR.${member}\``);
}

function compileSteps(suffixes: readonly Suffix[], scope: Scope): Step[] {
  return suffixes.map((suffix, index): Step => {
    const before = wordOf(suffixes[index - 1]);
    const word = before === "JSON" ? undefined : wordOf(suffix);
    if (word === "JSON" || word === "TO") return (value) => value;
    if (before === "TO" && word === "INT") return asInt;
    if (before === "TO" && word === "STRING") return textOf;
    const method = METHODS.get(word ?? "");
    if (method && suffix.kind === "member") {
      const args = (suffix.args ?? []).map((each) => compileExpression(each, scope));
      return (value, run) =>
        method(
          value,
          args.map((each) => each(run)),
          run,
        );
    }
    const key = compileKey(suffix, scope);
    const mayBeMethod = suffix.kind === "member" && (suffix.args !== undefined || /^[A-Z][A-Z\d_]+$/.test(word ?? ""));
    return (value, run) => {
      const member = memberAt(structureIn(value), [key(run)]);
      return member === undefined && mayBeMethod ? run.decline(`the method \`${key(run)}\``) : valueOfData(member);
    };
  });
}

/** The bare word after a dot. A quoted one is always a key. */
function wordOf(suffix: Suffix | undefined): string | undefined {
  if (suffix?.kind !== "member") return undefined;
  const isQuoted = suffix.args === undefined && suffix.name.span.end < suffix.span.end;
  return isQuoted ? undefined : suffix.name.text;
}

function compileKey(suffix: Suffix, scope: Scope): (run: Run) => string {
  return suffix.kind === "member" ? () => suffix.name.text : compileText(suffix.index, scope);
}

/** Writes one member of a variable, making the path. Without a `value`, removes it. */
export function compileMemberWrite(
  name: Name,
  path: readonly Suffix[],
  value: Evaluate | undefined,
  scope: Scope,
): Execute {
  const [read, index = 0] = [compileVariable(name, scope), scope.variables.get(name.text)];
  const keys = path.filter((suffix) => wordOf(suffix) !== "JSON").map((suffix) => compileKey(suffix, scope));
  return (run) => {
    const data = withMember(
      structureIn(read(run)),
      keys.map((key) => key(run)),
      value && dataOf(value(run)),
      run,
    );
    run.variables[index] = valueOfData(data);
    return undefined;
  };
}

function withMember(data: unknown, [key, ...rest]: readonly string[], member: unknown, run: Run): unknown {
  if (key === undefined) return member;
  const old = memberAt(data, [key]);
  if (old === undefined && member === undefined) return data;
  const next = withMember(old, rest, member, run);
  if (Array.isArray(data)) {
    if (!/^\d+$/.test(key) || Number(key) > data.length) run.fail(`The array has no item \`${key}\`.`);
    return (data as unknown[]).toSpliced(Number(key), 1, ...(next === undefined ? [] : [next]));
  }
  const entries = Object.entries({ ...(isObject(data) ? data : {}), [key]: next });
  return Object.fromEntries(entries.filter(([, each]) => each !== undefined));
}

/** `DELETE v.a`, `v.JSON.a.DELETE` and `v.APPEND(x)`. */
export function compileMutation({ isDelete, target }: StatementOf<"mutate">, scope: Scope): Execute {
  if (target.kind === "access" && (target.target.kind === "name" || target.target.kind === "variable")) {
    const [{ name }, { suffixes }] = [target.target, target];
    const last = wordOf(suffixes.at(-1));
    if (isDelete) return compileMemberWrite(name, suffixes, undefined, scope);
    if (last === "DELETE") return compileMemberWrite(name, suffixes.slice(0, -1), undefined, scope);
    if (last === "APPEND") return compileMemberWrite(name, suffixes.slice(0, -1), compileAccess(target, scope), scope);
  }
  return (run) => run.decline("this method as a statement");
}

/** What `FOR` goes over: the items of an array, the keys of an object, or the characters of any other value. */
export function itemsOf(value: Value): Value[] {
  if (!(value instanceof Structure)) return Array.from(textOf(value));
  return Array.isArray(value.data) ? value.data.map(valueOfData) : Object.keys(value.data);
}
