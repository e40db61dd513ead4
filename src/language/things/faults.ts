// What makes a broker refuse a Thing, whichever instances it has.
import { memoize } from "../../base/memoize.js";
import { didYouMean } from "../../base/near-miss.js";
import type { Span } from "../../base/span.js";
import type { ParameterClause, TemplateText, Thing, ThingClause } from "../../syntax/tree/tree.js";
import { BUILT_IN_PARAMETERS, clausesOf, type ThingFault } from "./instance.js";

/** The lines that are no clause. Each may be meant to give what other lines then seem to lack. */
export function badClausesOf({ clauses }: Thing): ThingClause[] {
  return clausesOf([...clauses, ...clausesOf(clauses, "instance").flatMap(({ args }) => args)], "bad");
}

export const faultsOf = memoize((thing: Thing): readonly ThingFault[] => {
  const faults: ThingFault[] = [];
  const report = (span: Span, message: string, help: string): void => void faults.push({ thing, span, message, help });
  const declared = thing.parent ? [] : clausesOf(thing.clauses, "parameter").map(({ name }) => name.text);
  const known = new Set([...BUILT_IN_PARAMETERS, ...declared]);
  const isIncomplete = badClausesOf(thing).length > 0;

  function checkPlaceholders({ placeholders }: TemplateText): void {
    if (isIncomplete) return;
    for (const { name, span } of placeholders) {
      if (name === undefined || known.has(name)) continue;
      const help = `Declare it with \`WITH PARAM ${name}\`. For the braces themselves, write \`\\{{\`.`;
      report(span, `No parameter is named \`${name}\`.`, didYouMean(name, known) ?? help);
    }
  }

  function checkParameter({ name, value, span }: ParameterClause, isArgument: boolean): void {
    if (!value) {
      if (thing.isTemplate && !isArgument) return;
      report(
        span,
        `\`${name.text}\` has no value here.`,
        "Write one after its name. Only a template may leave it out.",
      );
    } else if (/["\n]/.test(value.text)) {
      report(
        span,
        `The value of \`${name.text}\` holds a \`"\` or a line break.`,
        "Write one string or number, without either.",
      );
    } else if (isArgument || !thing.isTemplate) checkPlaceholders(value);
    else if (value.placeholders.some((placeholder) => placeholder.name !== undefined)) {
      const help = "Write a literal here, and pass the other value as an argument under `OF`.";
      report(span, `The default of \`${name.text}\` holds a placeholder.`, help);
    }
  }

  function check(clause: ThingClause, isArgument: boolean): void {
    if (clause.kind === "bad") report(clause.span, clause.message, clause.help);
    else if (clause.kind === "parameter") checkParameter(clause, isArgument);
    else if (clause.kind === "definition") checkPlaceholders(clause.body);
    else if (clause.kind === "instance") for (const argument of clause.args) check(argument, true);
    else if (thing.isTemplate) {
      report(
        clause.span,
        "`WITH DISABLE` cannot stand in a template.",
        "Move it to the root, with the instance names in front.",
      );
    }
  }

  if (!/^[A-Za-z_]\w*$/.test(thing.name.text)) {
    report(thing.name.span, "The name of a Thing holds only letters, digits and `_`.", "Write `_` between its words.");
  }
  for (const clause of thing.clauses) check(clause, thing.parent !== undefined);
  return faults;
});
