// Writes to the members of a variable, which are newer than broker 2.22.
import { wordOf } from "../../../language/members.js";
import { isRecord } from "../../../source/data/json-text.js";
import type { Name, StatementOf, Suffix } from "../../../syntax/tree/tree.js";
import { Run } from "../../run.js";
import { dataOf, memberAt, structureIn, valueOfData } from "../../values/json.js";
import { quoted } from "../../values/value.js";
import { compileExpression } from "../expressions/expression.js";
import { compileKey } from "../expressions/members.js";
import { compileVariable, type Evaluate, type Execute, type Scope } from "../scope.js";

/** Writes one member of a variable, making the path. Without a `value`, removes it. */
export function compileMemberWrite(
  name: Name,
  path: readonly Suffix[],
  value: Evaluate | undefined,
  scope: Scope,
): Execute {
  const [read, index = 0] = [compileVariable(name, scope), scope.variables.get(name.text)];
  const keys = path
    .filter((suffix) => wordOf(suffix) !== "JSON")
    .map((suffix) => compileKey(suffix, (node) => compileExpression(node, scope)));
  return (run) => {
    const old = read(run);
    const data = withMember(
      structureIn(old) ?? run.fail(`\`${name.text}\` is no object or array: ${quoted(old)}.`),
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
  if (data !== undefined && !isRecord(data) && !Array.isArray(data)) {
    run.fail(`\`${key}\` cannot be reached, since ${quoted(valueOfData(data))} is no object.`);
  }
  const old = memberAt(data, [key]);
  if (old === undefined && Array.isArray(data)) run.fail(`The array has no item \`${key}\`.`);
  if (old === undefined && member === undefined) return data;
  const next = withMember(old, rest, member, run);
  if (Array.isArray(data)) return (data as unknown[]).toSpliced(Number(key), 1, ...(next === undefined ? [] : [next]));
  const entries = Object.entries({ ...data, [key]: next });
  return Object.fromEntries(entries.filter(([, each]) => each !== undefined));
}

/** `DELETE v.a`, `v.JSON.a.DELETE` and `v.APPEND(x)`. */
export function compileMutation({ isDelete, target }: StatementOf<"mutate">, scope: Scope): Execute {
  if (target.kind === "access" && (target.target.kind === "name" || target.target.kind === "variable")) {
    const [{ name }, { suffixes }] = [target.target, target];
    const last = wordOf(suffixes.at(-1));
    if (isDelete) return compileMemberWrite(name, suffixes, undefined, scope);
    if (last === "DELETE") return compileMemberWrite(name, suffixes.slice(0, -1), undefined, scope);
    if (last === "APPEND")
      return compileMemberWrite(name, suffixes.slice(0, -1), compileExpression(target, scope), scope);
  }
  return (run) => run.decline("this method as a statement");
}
