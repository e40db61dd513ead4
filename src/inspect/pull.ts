// `lot pull`: writes a broker's definitions to files. A definition that the project already has is updated in place.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { applyEdits, replace } from "../base/edit.js";
import { LotError } from "../base/errors.js";
import { groupBy } from "../base/group-by.js";
import { KINDS_IN_ORDER } from "../base/kinds.js";
import { someOf } from "../base/text.js";
import { secretsIn } from "../broker/protocol/command.js";
import { canonicalKindOf, itemKeyOf, labelOf, type BrokerItem } from "../broker/protocol/item.js";
import type { DeployedItem, Snapshot } from "../broker/protocol/snapshot.js";
import type { BrokerSession } from "../broker/session.js";
import { takeSnapshot } from "../broker/state/take-snapshot.js";
import { snapshotOfProject } from "../deploy/broker-project/read-project.js";
import type { LastSent } from "../deploy/history/last-sent.js";
import { showsSource } from "../deploy/plan/rewording.js";
import { hasMaskedCredential, isSameSource } from "../deploy/plan/sources.js";
import { isBuiltInRule } from "../language/access/built-in-rules.js";
import type { Entry, Project } from "../project/project.js";
import type { Target } from "../project/settings.js";
import { projectForTarget } from "../project/target-project.js";
import { lineEndOf, withLineEnds } from "../source/line-ends.js";
import { withCellTexts } from "../source/rewrite.js";
import { findScriptHeader } from "../source/script-header.js";
import { displayPath } from "../workspace/display-path.js";
import { isFolder } from "../workspace/folders.js";
import { loadProject } from "../workspace/load-project.js";
import { compareWithFile, saveSourceFile, writeInRepository } from "../workspace/write-file.js";
import { inListOrder } from "./status.js";

export interface PullOptions {
  readonly folder: string;
  readonly target?: Target;
  /** Also the broker's own rules, and what a broker project owns. */
  readonly all?: boolean;
  readonly force?: boolean;
  /** Take the definitions of this broker project, and no others. */
  readonly project?: string;
}

export interface Pulled extends BrokerItem {
  readonly result: "written" | "replaced" | "unchanged" | "left-out";
  /** Relative to the current folder. */
  readonly file?: string;
  readonly note?: string;
}

interface Placement {
  readonly pulled: Pulled;
  readonly source?: string;
  /** The file to write, for a definition that the project does not have. */
  readonly path?: string;
  /** The copies in the project that it replaces. */
  readonly entries?: readonly Entry[];
}

/** Writes all or nothing: without `force`, any text that would be overwritten stops it. */
export async function pull(session: BrokerSession, lastSent: LastSent, options: PullOptions): Promise<Pulled[]> {
  const project = projectIn(options);
  const snapshot = await (options.project === undefined
    ? takeSnapshot(session, { kinds: KINDS_IN_ORDER })
    : snapshotOfProject(session, options.project));
  const local = groupBy(project?.cells.flatMap(({ entries }) => entries) ?? [], itemKeyOf);
  // A file that is named after one definition may hold others by now, so not even --force may overwrite it.
  const taken = new Set([...local.values()].flat().map(({ cell }) => resolve(cell.file).toLowerCase()));
  const placements = inListOrder(snapshot)
    .filter((held) => !held.isUnconfirmed && held.owner?.kind !== "thing")
    .filter((held) => options.all === true || !isBuiltInRule(held, snapshot.version))
    .map((held): Placement => {
      const { kind, name } = held;
      const { source, note } = sourceOf(held, snapshot, lastSent, options);
      if (source === undefined) return { pulled: { kind, name, result: "left-out", note } };
      const entries = local.get(itemKeyOf(held));
      if (entries) {
        const stale = entries.filter((entry) => !showsSource(kind, source, entry.source));
        const file = displayPath((stale[0] ?? entries[0]).cell.file);
        return {
          pulled: { kind, name, file, result: stale.length > 0 ? "replaced" : "unchanged" },
          source,
          entries: stale,
        };
      }
      const path = freePath(options.folder, held, taken);
      const result = { absent: "written", same: "unchanged", different: "replaced" } as const;
      const { state } = compareWithFile(path, `${source}\n`);
      return { pulled: { kind, name, file: displayPath(path), result: result[state], note }, source, path };
    });

  const clashes = placements.filter(({ pulled }) => pulled.result === "replaced");
  if (clashes.length > 0 && !options.force) {
    const places = someOf(clashes.map(({ pulled }) => `${labelOf(pulled)} (${pulled.file ?? ""})`));
    throw new LotError("input", `The broker's text differs from the local one for ${places}. Nothing was written.`, {
      hint: "See the difference with `lot plan`. Add --force to take the broker's text, or pull into another folder.",
    });
  }
  write(placements);
  return placements.map(({ pulled }) => pulled);
}

function projectIn({ folder, target }: PullOptions): Project | undefined {
  if (!existsSync(folder)) return undefined;
  if (!isFolder(folder))
    throw new LotError("usage", `${displayPath(folder)} is a file, and \`lot pull\` takes a folder.`);
  const { project, requested, unreadable } = loadProject([folder]);
  const broken = unreadable.find(({ isRequested }) => isRequested);
  if (broken) throw broken;
  const narrowed = projectForTarget(project, target ?? {});
  return { ...narrowed, cells: narrowed.cells.filter(({ file }) => requested.has(file)) };
}

function sourceOf(
  held: DeployedItem,
  snapshot: Snapshot,
  lastSent: LastSent,
  { all }: PullOptions,
): { source?: string; note?: string } {
  if (held.owner && !all) return { note: `the broker project ${held.owner.name} owns it (see --project)` };
  const sent = lastSent.get(itemKeyOf(held));
  const isRemembered = held.source === undefined && !snapshot.readable.has(held.kind) && !sent?.isOutcomeUnknown;
  const text = isRemembered ? sent?.source : held.source;
  if (text === undefined) return { note: "the broker does not give its source back" };
  const body = withLineEnds(text, "\n").trimEnd();
  const source = held.kind === "python" && !findScriptHeader(body) ? `# Script Name: ${held.name}\n${body}` : body;
  if (hasMaskedCredential(source)) return { source, note: "the broker has masked a credential in it" };
  if (secretsIn(source).length > 0) return { source, note: "it holds a credential: do not commit it as it is" };
  return {
    source,
    note: isRemembered ? "from this folder's history, since the broker does not give it back" : undefined,
  };
}

/** A safe, unused file name for an item. A name from a broker may hold any character, and a disk may ignore letter case. */
function freePath(folder: string, { kind, name }: BrokerItem, taken: Set<string>): string {
  const plain = name.replace(/[^\p{L}\p{N}_-]/gu, "_").slice(0, 60) || "_";
  const stem = /^(?:con|prn|aux|nul|com\d|lpt\d)$/i.test(plain) ? `${plain}_` : plain;
  for (let number = 1; ; number++) {
    const file = `${stem}${number > 1 ? `-${number}` : ""}${kind === "python" ? ".py" : ".lot"}`;
    const path = resolve(join(folder, kind === "python" ? "python" : `${canonicalKindOf(kind)}s`, file));
    if (taken.has(path.toLowerCase())) continue;
    taken.add(path.toLowerCase());
    return path;
  }
}

function write(placements: readonly Placement[]): void {
  const replacements = placements.flatMap(({ entries = [], source = "" }) =>
    entries.filter((entry) => !isSameSource(entry.kind, entry.source, source)).map((entry) => ({ entry, source })),
  );
  const files = [...groupBy(replacements, ({ entry }) => entry.cell.source)].map(([file, inFile]) => {
    const texts = [...groupBy(inFile, ({ entry }) => entry.cell)].map(([cell, inCell]): [number, string] => {
      const edits = inCell.map(({ entry, source }) => replace(entry.span, withLineEnds(source, lineEndOf(cell.text))));
      return [file.cells.findIndex(({ number }) => number === cell.number), applyEdits(cell.text, edits)];
    });
    return withCellTexts(file, new Map(texts));
  });
  files.forEach(saveSourceFile);
  for (const { path, source = "", pulled } of placements) {
    if (path === undefined || pulled.result === "unchanged") continue;
    writeInRepository(path, `${source}\n`, { mode: secretsIn(source).length > 0 ? 0o600 : undefined });
  }
}
