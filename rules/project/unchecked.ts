import { lot } from "../../src/base/dedent.js";
import { memoize } from "../../src/base/memoize.js";
import { listed } from "../../src/base/text.js";
import { unknownMembersIn } from "../../src/language/members.js";
import { clausesOf } from "../../src/language/things/instance.js";
import { withUnusedTemplates } from "../../src/project/build-project.js";
import { firstCopyOf, spanInCopy } from "../../src/project/copies.js";
import { resolveDefinition } from "../../src/project/lookup.js";
import type { Entry, Project } from "../../src/project/project.js";
import { findExpressions } from "../../src/syntax/tree/find.js";
import type { Definition, Thing } from "../../src/syntax/tree/tree.js";
import { defineRule, type Finding } from "../define-rule.js";
import { writtenNameOf } from "../queries/nodes.js";
import { uncheckedPartsOfRoute } from "../queries/routes/unchecked-parts.js";

export default defineRule({
  id: "unchecked",
  severity: "info",
  summary: "Lint understood only a part of a definition.",
  why: "No list of LoT's route types, keys and methods is complete, and the bodies of agents, panels and themes have no published grammar. Such a part may well be right, but a mistake in it would not be found. Make this rule an error to allow only what `lot` knows.",
  examples: { bad: eventWith('CONDITION "peak > 900"'), good: eventWith('DESTINATION_TOPIC "kiln/saved"') },
  check({ cell, project, report }) {
    for (const entry of cell.entries) {
      const { definition } = entry;
      // A syntax error already says that lint could not read it all.
      if (!definition || definition.kind === "broken") continue;
      const parts = [...new Set(uncheckedPartsOf(definition, project))];
      if (parts.length > 0) {
        const { text, span } = writtenNameOf(cell, definition);
        const named =
          parts.length > MOST_NAMED ? [...parts.slice(0, MOST_NAMED), `${parts.length - MOST_NAMED} more`] : parts;
        report({ span, message: `In \`${text}\`, lint did not check ${listed(named)}.`, help: HELP });
      }
      if (definition.kind === "thing") unexpandedClauses(project, entry).forEach(report);
    }
  },
});

const MOST_NAMED = 5;
const HELP = "This may well be right. Compare it with your broker's documentation, or try it there.";

function uncheckedPartsOf(definition: Definition, project: Project): string[] {
  switch (definition.kind) {
    case "action":
    case "model":
    case "rule":
      return unknownMethodsIn(definition);
    case "route":
      return [...uncheckedPartsOfRoute(definition), ...unknownMethodsIn(definition)];
    case "agent":
      return [
        ...definition.settings.map(({ key }) => `the key \`${key.text}\``),
        ...definition.blocks.map(({ type }) => `the block \`${type.text}\``),
      ];
    case "thing":
      return project.extent === "fragment" ? templatesOutOfSight(definition, project) : [];
    case "panel":
      return definition.hasOtherLines ? ["the layout and the components"] : [];
    case "visu":
    case "theme":
    case "theme-variant":
      return definition.mentions.size > 0 ? ["the body"] : [];
  }
}

function unknownMethodsIn(definition: Definition): string[] {
  return findExpressions(definition, "access")
    .flatMap(unknownMembersIn)
    .map(({ text }) => `the method or member \`${text}\``);
}

/** In a whole project, `undefined-reference` reports these. */
function templatesOutOfSight({ parent, clauses }: Thing, project: Project): string[] {
  return [...(parent ? [parent] : []), ...clausesOf(clauses, "instance").map(({ template }) => template)]
    .filter(({ text }) => !resolveDefinition(project, "thing", text))
    .map(({ text }) => `what the template \`${text}\` makes`);
}

/** The definitions in a Thing that no instance turns into a child, and that no rule therefore sees. */
function unexpandedClauses(project: Project, entry: Entry): Finding[] {
  const original = firstCopyOf(project, entry);
  if (original.definition?.kind !== "thing") return [];
  const { expanded, unfilled } = clauseOutcomesOf(project);
  return clausesOf(original.definition.clauses, "definition")
    .filter((clause) => !expanded.has(clause))
    .map((clause) => ({
      span: spanInCopy(original, entry, clause.name.span),
      ...(unfilled.has(clause)
        ? {
            message: `Lint did not check \`${clause.name.text}\`, since a placeholder in it has no value.`,
            help: "Give the parameter a default, or a value in an instance.",
          }
        : { message: `Lint did not check \`${clause.name.text}\`, since its Thing cannot be expanded.` }),
    }));
}

const clauseOutcomesOf = memoize((project: Project) => {
  const { expansions } = withUnusedTemplates(project);
  return {
    expanded: new Set(expansions.flatMap(({ children }) => children.map(({ clause }) => clause))),
    unfilled: new Set(expansions.flatMap(({ unfilled }) => unfilled.map(({ clause }) => clause))),
  };
});

function eventWith(setting: string): string {
  return lot`
    DEFINE ROUTE KilnHistory WITH TYPE POSTGRESQL
        ADD SQL_CONFIG
            WITH SERVER "db.example"
        ADD EVENT SaveFiring
            WITH SOURCE_TOPIC "kiln/firing"
            WITH QUERY "INSERT INTO firing DEFAULT VALUES"
            WITH ${setting}`;
}
