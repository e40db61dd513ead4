// What `lot init` reads out of existing LoT: which parts simulate a plant, and which topics come from outside.
import { groupBy } from "../../base/group-by.js";
import { keyOf } from "../../base/kinds.js";
import { relativePath } from "../../base/paths.js";
import { compareText } from "../../base/text.js";
import { lintProject } from "../../lint/lint-project.js";
import { buildProject } from "../../project/build-project.js";
import type { Entry, Project } from "../../project/project.js";
import { isLiteral, isSystemTopic, patternOfText } from "../../project/topics/pattern.js";
import { isExternalTopic, topicIndexOf, type IndexedUse } from "../../project/topics/topic-index.js";
import { topicTrieOf } from "../../project/topics/topic-trie.js";
import { positionIn } from "../../source/diagnostic-at.js";
import { findExpressions } from "../../syntax/tree/find.js";
import { treeOf } from "../../syntax/tree/walk.js";

export interface Simulators {
  /** The folders and files that hold nothing else, relative to the project. */
  readonly paths: readonly string[];
  /** `kind/Name` of those that share a file with other definitions. */
  readonly names: readonly string[];
}

const SIMULATOR_WORD = /^(?:sims?|simulat\w+|emulat\w+|mock(?:s|ed)?|fakes?|dumm(?:y|ies))$/i;

/** A guess: by a word in the path or the name, or else by a timer that makes up numbers. */
export function simulatorsIn({ root, cells }: Project): Simulators {
  const [paths, names] = [new Set<string>(), new Set<string>()];
  for (const [file, entries] of groupBy(
    cells.flatMap((cell) => cell.entries),
    ({ cell }) => cell.file,
  )) {
    const steps = relativePath(file, root).split("/");
    const namedAt = steps.findIndex(namesSimulator);
    const simulators = entries.filter((entry) => namesSimulator(entry.name) || makesUpNumbers(entry));
    if (namedAt !== -1) paths.add(steps.slice(0, namedAt + 1).join("/"));
    else if (simulators.length === entries.length) paths.add(steps.join("/"));
    else for (const entry of simulators) names.add(keyOf(entry));
  }
  return { paths: [...paths], names: [...names] };
}

function namesSimulator(name: string): boolean {
  return (name.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])/g) ?? []).some((word) => SIMULATOR_WORD.test(word));
}

function makesUpNumbers({ definition }: Entry): boolean {
  const action = treeOf(definition);
  return (
    action?.kind === "action" &&
    action.handlers.some(({ triggers }) => triggers.some(({ kind }) => kind === "every")) &&
    findExpressions(action, "random").some(({ type }) => type !== "UUID")
  );
}

/** From this many topics under one prefix, one filter stands for them. */
const FEWEST_TO_JOIN = 3;

/**
 * Filters for the topics that the project reads, and that nothing in it but a simulator writes. `externalTopics`
 * silences findings, so no filter covers a topic that the project writes, nor one that looks like a mistake.
 */
export function externalTopicsIn(project: Project, { paths, names }: Simulators): string[] {
  const isSimulator = (file: string): boolean =>
    paths.some((path) => `${relativePath(file, project.root)}/`.startsWith(`${path}/`));
  const live = buildProject(
    project.files.filter(({ path }) => !isSimulator(path)),
    project,
  );
  const { uses, isMentioned } = topicIndexOf(live);
  const typos = lintProject(project, { only: ["topic-typo"] });
  const isTypo = ({ entry: { cell }, use }: IndexedUse): boolean =>
    typos.some(
      (typo) =>
        typo.file === cell.file && typo.cell === cell.number && typo.line === positionIn(cell, use.span.start).line,
    );
  const liveUses = uses.filter(({ entry }) => !names.includes(keyOf(entry)));
  const own = topicTrieOf([
    ...liveUses.filter((each) => each.use.role === "write" || isTypo(each)),
    ...project.settings.internalNamespaces.map((prefix) => ({ pattern: patternOfText(`${prefix}#`) })),
  ]);
  const isForeign = (filter: readonly string[]): boolean =>
    filter.some(isLiteral) && !isSystemTopic(filter) && own.overlapping(filter).length === 0 && !isMentioned(filter);

  const read = liveUses
    .filter(({ use, pattern }) => use.role !== "write" && !use.isInferred && !isExternalTopic(project, pattern))
    .map(({ pattern }) => pattern.map((level) => level ?? "+"))
    .filter(isForeign);
  const distinct = [...new Set(read.map((filter) => filter.join("/")))].map((text) => text.split("/"));
  return joined(distinct, 1, isForeign).sort(compareText);
}

/** `filters`, which are equal above the level `depth`, with each large group as its common prefix and `#`. */
function joined(
  filters: readonly string[][],
  depth: number,
  isForeign: (filter: readonly string[]) => boolean,
): string[] {
  return [...groupBy(filters, (filter) => filter.slice(0, depth).join("/"))].flatMap(([prefix, group]) => {
    if (group.length === 1) return group[0].join("/");
    const isOneBranch = group.every((filter) => filter[depth] === group[0][depth]);
    const isJoined = !isOneBranch && group.length >= FEWEST_TO_JOIN && isForeign(`${prefix}/#`.split("/"));
    return isJoined ? `${prefix}/#` : joined(group, depth + 1, isForeign);
  });
}
