// Runs the rules on each child of a Thing's clauses, and puts what they find on the clause's own text, once.
import { isDeepStrictEqual } from "node:util";
import { replace, type Edit } from "../../base/edit.js";
import { groupBy } from "../../base/group-by.js";
import { memoize } from "../../base/memoize.js";
import { textAt, type Span } from "../../base/span.js";
import { withUnusedTemplates } from "../../project/build-project.js";
import { firstCopyOf, spanInCopy } from "../../project/copies.js";
import type { Entry, Project, ProjectCell } from "../../project/project.js";
import { checkCell, type RuleFinding } from "./check-cell.js";
import type { ActiveRule } from "../rule-settings.js";
import { mostSevere } from "../severity.js";

export function checkChildren(project: Project, thing: Entry, active: readonly ActiveRule[]): RuleFinding[] {
  const holder = firstCopyOf(project, thing);
  const checked = childCellsByHolder(project).has(holder) ? project : withUnusedTemplates(project);
  const byClause = groupBy(childCellsByHolder(checked).get(holder) ?? [], ({ expanded }) => expanded?.child.clause);
  return [...byClause.values()].flatMap((cells) => {
    const found = cells.flatMap((cell) =>
      checkCell(checked, cell, active).map((finding) => inWrittenText(cell, finding, holder, thing)),
    );
    const alike = groupBy(found, ({ finding }) => `${finding.rule} ${finding.span.start}`);
    return Array.from(alike.values(), (same) => merged(same, cells.length));
  });
}

const childCellsByHolder = memoize(({ childCells }: Project) =>
  groupBy(childCells, ({ expanded }) => expanded?.holder),
);

/** A finding in one child, with its spans in the Thing's own text. */
interface ChildFinding {
  readonly finding: RuleFinding;
  readonly cell: ProjectCell;
}

function inWrittenText(cell: ProjectCell, finding: RuleFinding, holder: Entry, copy: Entry): ChildFinding {
  const written = (span: Span): Span => spanInCopy(holder, copy, cell.madeFrom?.spanOf(span) ?? span);
  // An edit must touch nothing that the expansion changed.
  const isPossible = ({ span, text }: Edit): boolean =>
    !text.includes("\n") && textAt(cell.text, span) === textAt(copy.cell.text, written(span));
  const { fix } = finding;
  const edits = fix?.edits.every(isPossible) && fix.edits.map(({ span, text }) => replace(written(span), text));
  return {
    cell,
    finding: { ...finding, span: written(finding.span), fix: fix && edits ? { ...fix, edits } : undefined },
  };
}

/** A fix is kept only if it is the same for all of the clause's children. A rename sees to that itself. */
function merged(found: readonly [ChildFinding, ...ChildFinding[]], childCount: number): RuleFinding {
  const finding = found.map((each) => each.finding).reduce(mostSevere);
  const children = new Set(found.map(({ cell }) => cell));
  const isFixForAll =
    finding.fix?.renames !== undefined ||
    (children.size === childCount && found.every((each) => isDeepStrictEqual(each.finding.fix, finding.fix)));
  const roots = new Set([...children].flatMap(({ expanded }) => expanded?.expansion.root.name.text ?? []));
  const { child, expansion } = found.find((each) => each.finding === finding)?.cell.expanded ?? {};
  const isInstance = child?.instance.thing.isTemplate && !expansion?.root.isTemplate;
  const others = children.size > 1 ? `, and ${children.size - 1} more` : "";
  const message = isInstance
    ? `${finding.message} In the instance \`${child.instance.names.join("/")}\`${others}.`
    : finding.message;
  return { ...finding, message, fix: isFixForAll ? finding.fix : undefined, roots: [...roots] };
}
