import { lot } from "../../src/base/dedent.js";
import { groupBy } from "../../src/base/group-by.js";
import { keyOf } from "../../src/base/kinds.js";
import { memoize } from "../../src/base/memoize.js";
import { displayPath } from "../../src/base/paths.js";
import { spanOver } from "../../src/base/span.js";
import { placeOf } from "../../src/project/lookup.js";
import type { Entry, Project } from "../../src/project/project.js";
import { blocksOfType } from "../../src/project/routes/route-types.js";
import type { Block, Definition, FieldAssignment, Name, Route } from "../../src/syntax/tree.js";
import { fieldsUnder, statementsOf } from "../../src/syntax/walk.js";
import { defineRule, type Finding } from "../define-rule.js";

export default defineRule({
  id: "duplicate-name",
  severity: "error",
  summary: "Two definitions of one kind, or two parts of one definition, have the same name.",
  why: "The broker keeps only one, and which one depends on how they are deployed. Equal copies in different files count once. Across the files of a folder that has no `lot.config.json` it is a warning.",
  examples: { bad: twoActions("SendPulse"), good: twoActions("SendUptime") },
  check({ cell, definitions, project, report }) {
    for (const entry of cell.entries) {
      const earlier = clashesOf(project).get(entry);
      if (!earlier || entry.definition?.kind === "broken") continue;
      const isElsewhere = earlier.cell.source !== cell.source;
      report({
        span: entry.definition?.name.span ?? entry.header,
        message: `\`${entry.name}\` is already the name of the ${earlier.kind === "python" ? "script" : earlier.kind} at ${placeOf(earlier)}.`,
        help: isElsewhere ? helpAcross(earlier.cell.file, cell.file) : "Rename or remove one of them.",
        severity: isElsewhere && project.extent !== "declared" ? "warning" : undefined,
      });
    }
    for (const definition of definitions) repeatedParts(definition).forEach(report);
  },
});

/** Files are in the order of their paths, so a `.lot` twin comes before its notebook. */
function helpAcross(earlier: string, later: string): string {
  const isTwin = /\.lotnb(?:\.md)?$/i.test(later) && later.replace(/nb(?:\.md)?$/i, "") === earlier;
  return isTwin
    ? `The twins differ. If the notebook is the newer, run \`lot convert ${displayPath(later)} --force\`.`
    : "Rename or remove one of them, or make the two copies equal.";
}

/** For each entry whose name is taken, the entry that took it: in its own file if there is one. */
const clashesOf = memoize((project: Project): ReadonlyMap<Entry, Entry> => {
  const clashes = new Map<Entry, Entry>();
  const entries = project.cells.flatMap((cell) => cell.entries);
  // Routes and agents share one name space.
  for (const namesakes of groupBy(entries, ({ kind, name }) =>
    keyOf({ kind: kind === "agent" ? "route" : kind, name }),
  ).values()) {
    if (namesakes.length === 1) continue;
    for (const [first, ...later] of groupBy(namesakes, ({ cell }) => cell.source).values()) {
      if ((first.copyOf ?? first) !== namesakes[0]) clashes.set(first, namesakes[0]);
      for (const entry of later) clashes.set(entry, first);
    }
  }
  return clashes;
});

function repeatedParts(definition: Definition): Finding[] {
  switch (definition.kind) {
    case "model":
      return [definition.fields, ...fieldsUnder(definition.fields).map(({ children }) => children)].flatMap((fields) =>
        repeats(
          fields.map(({ name }) => name),
          "a field",
          definition.name.text,
        ),
      );
    case "action":
      return [
        ...repeats(
          definition.inputs.map(({ name }) => name),
          "an input",
          definition.name.text,
        ),
        ...statementsOf(definition).flatMap((each) =>
          each.kind === "send-model"
            ? repeats(each.fields.map(pathOf), "assigned in this message", each.model.text)
            : [],
        ),
      ];
    case "route":
      return [
        ...repeatedBlocks(definition, "EVENT", "an event"),
        ...repeatedBlocks(definition, "MAPPING", "a mapping"),
        ...definition.blocks.flatMap((mapping) => repeatedBlocks(mapping, "TAG", "a tag")),
      ];
    default:
      return [];
  }
}

function repeatedBlocks(parent: Route | Block, type: string, role: string): Finding[] {
  return repeats(
    blocksOfType(parent, type).flatMap(({ name }) => name ?? []),
    role,
    parent.name?.text ?? "",
  );
}

function repeats(names: readonly Name[], role: string, owner: string): Finding[] {
  if (names.length < 2) return [];
  return [...groupBy(names, ({ text }) => text).values()]
    .flatMap((namesakes) => namesakes.slice(1))
    .map(({ text, span }) => ({
      span,
      message: `\`${text}\` is already ${role} of \`${owner}\`.`,
      help: "Rename or remove one of them.",
    }));
}

function pathOf({ path }: FieldAssignment): Name {
  return { text: path.map(({ text }) => text).join("."), span: spanOver(path[0].span, (path.at(-1) ?? path[0]).span) };
}

function twoActions(secondName: string): string {
  return lot`
    DEFINE ACTION SendPulse
    ON EVERY 5 SECONDS DO
        PUBLISH TOPIC "system/pulse" WITH 1

    DEFINE ACTION ${secondName}
    ON EVERY 1 MINUTE DO
        PUBLISH TOPIC "system/uptime" WITH 1`;
}
