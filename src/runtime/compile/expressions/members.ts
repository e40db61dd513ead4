// Members, indexes and methods after a value. They are all newer than broker 2.22.
import { isInCapitals, wordOf } from "../../../language/members.js";
import type { ExpressionOf, Suffix, VariableType } from "../../../syntax/tree/tree.js";
import type { Run } from "../../run.js";
import { withInferredType, memberAt, structureIn, valueOfData } from "../../values/json.js";
import { METHODS } from "../../values/methods.js";
import { asInt, RawText, asString, timeIn, type LotValue } from "../../values/value.js";
import { stringEvaluator, type CompileOperand, type Evaluate, type Scope } from "../scope.js";
import { checkItems, timeAt } from "./casts.js";

type Step = (value: LotValue, run: Run) => LotValue;

export function compileAccess(
  { target, suffixes }: ExpressionOf<"access">,
  scope: Scope,
  compile: CompileOperand,
): Evaluate {
  const dotted = suffixes.map((suffix) => (suffix.kind === "member" ? suffix.name.text : "[]")).join(".");
  if (target.kind === "name" && target.name.text === "ERROR") return followedBy(caughtDetail, suffixes, compile);
  if (target.kind === "timestamp" && !target.format) return followedBy(timeNamed, suffixes, compile);
  if (target.kind === "name" && !scope.fieldPrefixes && !scope.variables.has(target.name.text)) {
    return followedBy((field, _, run) => routeStatus(target.name.text, field, run), suffixes, compile);
  }
  const itemType =
    target.kind === "name" || target.kind === "variable" ? scope.itemTypes.get(target.name.text) : undefined;
  const [start, steps] = [compile(target), compileSteps(suffixes, compile, itemType)];
  const evaluate: Evaluate = (run) => steps.reduce((value, step) => step(value, run), start(run));
  if (!scope.fieldPrefixes || (target.kind !== "name" && target.kind !== "variable")) return evaluate;
  // A child of an OBJECT field has its value before the object is whole.
  const path = `${target.name.text}.${dotted}`;
  return (run) => (run.fields?.has(path) ? run.fields.get(path) : evaluate(run));
}

/** For a word such as `ERROR`, which is a value only with the member after it. */
function followedBy(
  read: (member: string, args: readonly LotValue[], run: Run) => LotValue,
  [first, ...rest]: readonly Suffix[],
  compile: CompileOperand,
): Evaluate {
  const args = (first?.kind === "member" ? (first.args ?? []) : []).map((each) => compile(each));
  const [member, steps] = [wordOf(first) ?? "", compileSteps(rest, compile)];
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

function caughtDetail(member: string, _: unknown, run: Run): LotValue {
  if (!run.caught) return run.fail("`ERROR` is read outside `CATCH` and `ON ERROR`.");
  const { message, definition, span } = run.caught;
  if (member === "MESSAGE") {
    run.notice("error-message");
    return message;
  }
  if (member !== "SOURCE") return run.decline(`\`ERROR.${member}\`: its values are not documented`);
  const event =
    definition.kind === "route" ? definition.blocks.findLast((each) => each.span.start <= span.start) : undefined;
  return `${definition.kind}:${definition.name.text}${event?.name ? `/${event.name.text}` : ""}`;
}

/** `TIMESTAMP.NOW` and `TIMESTAMP.FROM(ms)`. */
function timeNamed(member: string, [given]: readonly LotValue[], run: Run): LotValue {
  if (member !== "NOW" && member !== "FROM") return run.decline(`\`TIMESTAMP.${member}\``);
  return timeAt(member === "NOW" ? run.broker.host.now() : given, run);
}

function routeStatus(owner: string, name: string, run: Run): LotValue {
  if (!run.broker.find("route", owner)) run.stop("declined", `No variable or route is named \`${owner}\`.`);
  const answer = run.send({ kind: "status", owner, name, fields: {}, isAwaited: true });
  if (answer.kind === "unasked") run.decline(`the status field \`${owner}.${name}\``);
  return answer.kind === "text" ? withInferredType(new RawText(answer.text)) : null;
}

/** `itemType` is that of the array which the suffixes follow, if it is declared. */
function compileSteps(suffixes: readonly Suffix[], compile: CompileOperand, itemType?: VariableType): Step[] {
  return suffixes.map((suffix, index): Step => {
    const before = wordOf(suffixes[index - 1]);
    const word = before === "JSON" ? undefined : wordOf(suffix);
    if (word === "JSON" || word === "TO") return (value) => value;
    if (before === "TO" && word === "INT") return (value) => asInt(timeIn(value) ?? value);
    if (before === "TO" && word === "STRING") return asString;
    const method = METHODS.get(word ?? "");
    if (method && suffix.kind === "member") {
      const args = (suffix.args ?? []).map((each) => compile(each));
      const appendedType =
        word === "APPEND" && suffixes.slice(0, index).every((each) => wordOf(each) === "APPEND") && itemType;
      return (value, run) => {
        const given = args.map((each) => each(run));
        if (!appendedType) return method(value, given, run);
        const items = given.map((each) => (appendedType === "STRING" && each instanceof RawText ? each.text : each));
        return checkItems(method(value, items, run), appendedType, run);
      };
    }
    const key = compileKey(suffix, compile);
    const mayBeMethod = suffix.kind === "member" && (suffix.args !== undefined || isInCapitals(word ?? ""));
    return (value, run) => {
      const member = memberAt(structureIn(value), [key(run)]);
      return member === undefined && mayBeMethod ? run.decline(`the method \`${key(run)}\``) : valueOfData(member);
    };
  });
}

export function compileKey(suffix: Suffix, compile: CompileOperand): (run: Run) => string {
  return suffix.kind === "member" ? () => suffix.name.text : stringEvaluator(compile(suffix.index));
}
