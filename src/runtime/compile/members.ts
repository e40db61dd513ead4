// Members, indexes and methods after a value, and writes to a variable's members: all newer than broker 2.22.
import { isRecord } from "../../source/data/json-text.js";
import type { ExpressionOf, Name, StatementOf, Suffix } from "../../syntax/tree/tree.js";
import type { Run } from "../run.js";
import { dataOf, inferred, memberAt, structureIn, valueOfData } from "../values/json.js";
import { METHODS } from "../values/methods.js";
import { asDouble, asInt, RawText, Structure, textOf, type Value } from "../values/value.js";
import { compileExpression } from "./expression.js";
import { compileText } from "./reads.js";
import { compileVariable, type Evaluate, type Execute, type Scope } from "./scope.js";

type Step = (value: Value, run: Run) => Value;

export function compileAccess({ target, suffixes }: ExpressionOf<"access">, scope: Scope): Evaluate {
  const dotted = suffixes.map((suffix) => (suffix.kind === "member" ? suffix.name.text : "[]")).join(".");
  if (target.kind === "name" && target.name.text === "ERROR") return followedBy(caughtDetail, suffixes, scope);
  if (target.kind === "timestamp" && !target.format) return followedBy(timeNamed, suffixes, scope);
  if (target.kind === "name" && !scope.fieldPrefixes && !scope.variables.has(target.name.text)) {
    return followedBy((field, _, run) => routeStatus(target.name.text, field, run), suffixes, scope);
  }
  const [start, steps] = [compileExpression(target, scope), compileSteps(suffixes, scope)];
  const evaluate: Evaluate = (run) => steps.reduce((value, step) => step(value, run), start(run));
  if (!scope.fieldPrefixes || (target.kind !== "name" && target.kind !== "variable")) return evaluate;
  // A child of an OBJECT field has its value before the object is whole.
  const path = `${target.name.text}.${dotted}`;
  return (run) => (run.fields?.has(path) ? run.fields.get(path) : evaluate(run));
}

/** For a word such as `ERROR`, which is a value only with the member after it. */
function followedBy(
  read: (member: string, args: readonly Value[], run: Run) => Value,
  [first, ...rest]: readonly Suffix[],
  scope: Scope,
): Evaluate {
  const args = (first?.kind === "member" ? (first.args ?? []) : []).map((each) => compileExpression(each, scope));
  const [member, steps] = [wordOf(first) ?? "", compileSteps(rest, scope)];
  return (run) =>
    steps.reduce(
      (value, step) => step(value, run),
      read(
        member,
        args.map((each) => each(run)),
        run,
      ),
    );
}

function caughtDetail(member: string, _: unknown, run: Run): Value {
  if (!run.caught) return run.fail("`ERROR` is read outside `CATCH` and `ON ERROR`.");
  const { message, definition, span } = run.caught;
  if (member === "MESSAGE") return message;
  if (member !== "SOURCE") return run.decline(`\`ERROR.${member}\`: its values are not documented`);
  const event =
    definition.kind === "route" ? definition.blocks.findLast((each) => each.span.start <= span.start) : undefined;
  return `${definition.kind}:${definition.name.text}${event?.name ? `/${event.name.text}` : ""}`;
}

/** A time is its ISO text here. */
function timeNamed(member: string, [given]: readonly Value[], run: Run): Value {
  if (member !== "NOW" && member !== "FROM") return run.decline(`\`TIMESTAMP.${member}\``);
  const date = new Date(member === "NOW" ? run.world.host.now() : asDouble(given));
  return Number.isNaN(date.getTime()) ? run.fail(`\`${textOf(given)}\` is not a time.`) : date.toISOString();
}

function routeStatus(owner: string, name: string, run: Run): Value {
  if (!run.world.find("route", owner)) run.stop("declined", `No variable or route is named \`${owner}\`.`);
  const answer = run.send({ kind: "status", owner, name, fields: {}, isAwaited: true });
  if (answer.kind === "unasked") run.decline(`the status field \`${owner}.${name}\``);
  return answer.kind === "text" ? inferred(new RawText(answer.text)) : null;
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
  const entries = Object.entries({ ...(isRecord(data) ? data : {}), [key]: next });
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
