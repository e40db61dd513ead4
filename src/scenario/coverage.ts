// Counts which statements and branches of a project ran.
import { groupBy } from "../base/group-by.js";
import type { Project } from "../project/project.js";
import { routeTypeOf } from "../project/routes/route-types.js";
import { tagsOf } from "../project/routes/tags.js";
import { settingOf, textOf } from "../syntax/tree/settings.js";
import { positionIn } from "../source/diagnostic-at.js";
import type { Definition, Spanned } from "../syntax/tree/tree.js";
import { decisionsUnder, expressionsOf, fieldsUnder, statementsOf } from "../syntax/tree/walk.js";

export interface FileCoverage {
  /** An absolute path. */
  readonly file: string;
  readonly statements: readonly (CoverageLine & { readonly count: number })[];
  /** Each choice, with how often each of its branches was taken. */
  readonly choices: readonly (CoverageLine & { readonly counts: readonly number[] })[];
}

export interface CoverageLine {
  /** In a `.lotnb`, the cell within which `line` counts. */
  readonly cell?: number;
  readonly line: number;
  readonly fileLine: number;
}

export class Coverage {
  private readonly steps = new Map<Spanned, number>();
  private readonly branches = new Map<Spanned, number[]>();

  countStep(node: Spanned): void {
    this.steps.set(node, (this.steps.get(node) ?? 0) + 1);
  }

  readonly countBranch = (node: Spanned, index: number): void => {
    const counts = this.branches.get(node) ?? [];
    counts[index] = (counts[index] ?? 0) + 1;
    this.branches.set(node, counts);
  };

  of(projects: readonly Project[]): FileCoverage[] {
    const entries = new Map(projects.flatMap((project) => project.entries.map((entry) => [entry.definition, entry])));
    const parts = [...entries.values()].flatMap(({ cell, definition }) => {
      if (!definition || definition.kind === "broken") return [];
      const lineOf = ({ span }: Spanned): CoverageLine => {
        const { line } = positionIn(cell, span.start);
        if (cell.isOnOneLine) return { cell: cell.number, line, fileLine: cell.fileLine };
        return { line: cell.fileLine + line - 1, fileLine: cell.fileLine + line - 1 };
      };
      const statements = stepsOf(definition).map((node) => ({ ...lineOf(node), count: this.steps.get(node) ?? 0 }));
      const choices = choicesOf(definition).map(({ node, ways }) => ({
        ...lineOf(node),
        counts: Array.from({ length: ways }, (_, index) => this.branches.get(node)?.[index] ?? 0),
      }));
      return statements.length > 0 ? [{ file: cell.file, statements, choices }] : [];
    });
    return [...groupBy(parts, ({ file }) => file)].map(([file, own]) => ({
      file,
      statements: merged(
        own.map(({ statements }) => statements),
        (a, b) => ({ ...a, count: a.count + b.count }),
      ),
      choices: merged(
        own.map(({ choices }) => choices),
        (a, b) => ({ ...a, counts: a.counts.map((count, index) => count + (b.counts[index] ?? 0)) }),
      ),
    }));
  }
}

/** Merges the counts at each place, so that all the instances of a Thing's template count as the template's lines. */
function merged<Item extends CoverageLine>(definitions: readonly Item[][], add: (a: Item, b: Item) => Item): Item[] {
  const byPlace = new Map<string, Item>();
  for (const items of definitions) {
    for (const [index, item] of items.entries()) {
      const place = `${item.cell ?? 0} ${item.line} ${index}`;
      const earlier = byPlace.get(place);
      byPlace.set(place, earlier ? add(earlier, item) : item);
    }
  }
  return [...byPlace.values()];
}

/** The nodes that the runtime counts as steps. A read-only tag is not one: it holds no logic to cover. */
function stepsOf(definition: Definition): Spanned[] {
  const own: Spanned[] = [...statementsOf(definition)];
  if (definition.kind === "model") {
    own.push(...fieldsUnder(definition.fields), ...definition.storage.filter(({ verb }) => verb === "store"));
  } else if (definition.kind === "rule") own.push(...decisionsUnder(definition.decision));
  else if (definition.kind === "route") {
    const isBridge = routeTypeOf(definition)?.family === "bridge";
    const senders = definition.blocks.filter(
      (block) =>
        (block.type.text === "EVENT" || (isBridge && block.type.text === "MAPPING")) &&
        textOf(settingOf(block, "DIRECTION")?.value)?.toLowerCase() !== "in",
    );
    own.push(...senders, ...tagsOf(definition).flatMap(({ tag, isWritable }) => (isWritable ? tag : [])));
  }
  return own.sort((a, b) => a.span.start - b.span.start);
}

function choicesOf(definition: Definition): { node: Spanned; ways: number }[] {
  const decisions = definition.kind === "rule" ? decisionsUnder(definition.decision) : [];
  return [...statementsOf(definition), ...expressionsOf(definition), ...decisions].flatMap<{
    node: Spanned;
    ways: number;
  }>((node) => {
    if (node.kind === "switch") return [{ node, ways: node.cases.length + 1 }];
    return node.kind === "if" || node.kind === "conditional" ? [{ node, ways: node.branches.length + 1 }] : [];
  });
}
