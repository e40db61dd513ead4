import type { FixEdit } from "../../../src/base/diagnostic.js";
import { groupBy } from "../../../src/base/group-by.js";
import { memoize } from "../../../src/base/memoize.js";
import type { Project } from "../../../src/project/project.js";
import { referencesOf } from "../../../src/project/references.js";
import type { Model, Name } from "../../../src/syntax/tree/tree.js";
import { fieldsUnder } from "../../../src/syntax/tree/walk.js";
import { everyDefinitionOf, mayBeReferredTo } from "./every-definition.js";
import { findExpressions, findStatements } from "../nodes.js";
import { renamerOf, type Renamer } from "./rename.js";

/**
 * Renames a field in all the models that inherit from or nest one another, and wherever they are published.
 * Whoever reads the JSON is out of reach, so this is never safe.
 */
export function renameField(project: Project, model: Model, from: string, to: string): readonly FixEdit[] | undefined {
  if (mayBeReferredTo(project, from)) return undefined;
  return renamersIn(project).get(familiesOf(project).get(model.name.text))?.(from, to);
}

const renamersIn = memoize((project: Project): ReadonlyMap<string | undefined, Renamer> => {
  const families = familiesOf(project);
  const mentions = everyDefinitionOf(project).flatMap(({ cell, definition }) => {
    const own = definition.kind === "model" ? [{ model: definition.name, names: fieldNamesIn(definition) }] : [];
    const published = findStatements(definition, "send-model").map(({ model, fields }) => ({
      model,
      names: fields.flatMap(({ path }) => path),
    }));
    return [...own, ...published].flatMap(({ model, names }) =>
      names.map((name) => ({ family: families.get(model.text), cell, name })),
    );
  });
  return new Map([...groupBy(mentions, ({ family }) => family)].map(([family, group]) => [family, renamerOf(group)]));
});

function fieldNamesIn(model: Model): Name[] {
  const members = findExpressions(model, "access").flatMap(({ target, suffixes }) =>
    target.kind === "name" || target.kind === "variable" ? suffixes.filter((suffix) => suffix.kind === "member") : [],
  );
  const uses = [...findExpressions(model, "name"), ...findExpressions(model, "variable"), ...members];
  return [...fieldsUnder(model.fields), ...uses].map(({ name }) => name);
}

/** For each model, one name that stands for all the models which it is tied to. */
const familiesOf = memoize((project: Project): ReadonlyMap<string, string> => {
  const ties = everyDefinitionOf(project).flatMap(({ definition }) => {
    if (definition.kind !== "model") return [];
    const name = definition.name.text;
    const others = referencesOf(definition).filter(({ via }) => via === "FROM" || via === "ADD");
    return [
      { from: name, to: name },
      ...others.flatMap((other) => [
        { from: name, to: other.name },
        { from: other.name, to: name },
      ]),
    ];
  });
  const tiesFrom = groupBy(ties, ({ from }) => from);
  const families = new Map<string, string>();
  for (const founder of tiesFrom.keys()) {
    const pending = [founder];
    for (const name of pending) {
      if (families.has(name)) continue;
      families.set(name, founder);
      for (const { to } of tiesFrom.get(name) ?? []) pending.push(to);
    }
  }
  return families;
});
