// `lot pull`: writes a broker's definitions to files. A definition that the project already has is updated in place,
// unless only the local side has changed since the last deploy.
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { applyEdits, replace } from "../../base/edit.js";
import { LotError } from "../../base/errors.js";
import { groupBy } from "../../base/group-by.js";
import { KINDS_IN_ORDER } from "../../base/kinds.js";
import { relativePath } from "../../base/paths.js";
import { textAt } from "../../base/span.js";
import { someOf } from "../../base/text.js";
import type { Broker } from "../../broker/connect/resolve-brokers.js";
import { secretsIn } from "../../broker/protocol/command.js";
import { itemKeyOf, labelOf, type BrokerItem } from "../../broker/protocol/item.js";
import type { DeployedItem, Snapshot } from "../../broker/protocol/snapshot.js";
import type { BrokerSession } from "../../broker/session.js";
import { takeSnapshot } from "../../broker/state/take-snapshot.js";
import { snapshotOfProject, type ProjectSnapshot } from "../../deploy/broker-project/read-project.js";
import { settingsReadBy } from "../../deploy/checks/settings.js";
import { makePrivateFolder } from "../../deploy/history/folder.js";
import { lastSentOf, type LastSent } from "../../deploy/history/last-sent.js";
import { loadHistory } from "../../deploy/history/record.js";
import { loadSeen, recordSeen } from "../../deploy/history/seen.js";
import { showsSource, withCredentialsOf } from "../../deploy/plan/rewording.js";
import { isAsLastSent, type SentItem } from "../../deploy/plan/sent-item.js";
import { hasMaskedCredential, isMask } from "../../deploy/plan/sources.js";
import { isBuiltInRule } from "../../language/access/built-in-rules.js";
import type { Entry } from "../../project/project.js";
import { lineEndOf, withLineEnds } from "../../source/line-ends.js";
import { withCellTexts } from "../../source/rewrite.js";
import { findScriptHeader } from "../../source/script-header.js";
import { displayPath } from "../../workspace/display-path.js";
import { compareWithFile, saveSourceFile, writeAtomically, writeInRepository } from "../../workspace/write-file.js";
import { inListOrder } from "../status.js";
import { withCommentsOf } from "./keep-comments.js";
import { scopeOf, type PullScope } from "./scope.js";

export interface PullOptions {
  /** Where to write. An absolute path. */
  readonly folder: string;
  /** The project in which the command runs. Its history has what a broker does not give back. */
  readonly root: string;
  readonly broker: Broker;
  /** Also the broker's own rules, and what a broker project owns. */
  readonly all?: boolean;
  readonly force?: boolean;
  /** Take the definitions of this broker project, and no others. */
  readonly project?: string;
  readonly warn: (message: string) => void;
}

export interface Pulled extends BrokerItem {
  /** `kept` is a local edit of a definition that has not changed on the broker. */
  readonly result: "written" | "replaced" | "unchanged" | "kept" | "left-out";
  /** Relative to the current folder. */
  readonly file?: string;
  readonly note?: string;
}

interface Placement extends Pick<Pulled, "result" | "note"> {
  /** The file that has the definition, or gets it. */
  readonly path?: string;
  /** The text of a new file. */
  readonly source?: string;
  /** The copies in the project that get another text. */
  readonly replacements?: readonly { readonly entry: Entry; readonly source: string }[];
  /** The files in which it overwrites text that is not known to have been deployed. */
  readonly atRisk?: readonly string[];
}

/** Writes all or nothing: without `force`, any text that would be overwritten stops it. */
export async function pull(session: BrokerSession, options: PullOptions): Promise<Pulled[]> {
  const { url } = options.broker;
  const scope = scopeOf(options.folder, options.broker);
  const root = scope.project?.root ?? options.folder;
  const lastSentFrom = (folder: string): LastSent => lastSentOf(loadHistory(folder, url), loadSeen(folder, url));
  const lastSent = lastSentFrom(root);
  const remembered = root === options.root ? lastSent : new Map([...lastSentFrom(options.root), ...lastSent]);
  const snapshot: ProjectSnapshot = await (options.project === undefined
    ? takeSnapshot(session, { kinds: KINDS_IN_ORDER })
    : snapshotOfProject(session, options.project, options.warn));
  const local = groupBy(scope.entries, itemKeyOf);
  const children = new Set(scope.project?.childCells.flatMap(({ entries }) => entries.map(itemKeyOf)));

  const placed = inListOrder(snapshot)
    .filter((held) => !held.isUnconfirmed && held.owner?.kind !== "thing")
    .filter((held) => options.all === true || !isBuiltInRule(held, snapshot.version))
    .map((held): Placement & { held: DeployedItem } => {
      const itemKey = itemKeyOf(held);
      const entries = local.get(itemKey);
      const { source, note } = sourceOf(held, snapshot, remembered.get(itemKey), options);
      if (source === undefined) return { held, result: "left-out", note };
      if (entries) return { held, ...placeOver(entries, source, lastSent.get(itemKey), scope.isSelected(held)) };
      if (children.has(itemKey))
        return { held, result: "left-out", note: "a Thing of the project has a child of that name" };
      return { held, ...placeAnew(held, source, note, scope) };
    });

  const clashes = placed.filter(({ result }) => result === "replaced");
  if (clashes.length > 0 && !options.force) {
    const places = someOf(clashes.map(({ held, path = "" }) => `${labelOf(held)} (${displayPath(path)})`));
    throw new LotError("input", `The broker's text differs from the local one for ${places}. Nothing was written.`, {
      hint: "See the difference with `lot plan`. Add --force to take the broker's text, or pull into another folder.",
    });
  }
  const copies = saveCopies(
    root,
    placed.flatMap(({ atRisk = [] }) => atRisk),
  );
  write(placed);
  // Only the project itself now agrees with the broker. A copy in some other folder does not protect a hotfix.
  if (root === options.folder && (scope.project?.extent === "declared" || lastSent.size > 0)) {
    const agreed = placed.flatMap(({ held: { kind, name, source }, result, path }) =>
      source === undefined || path === undefined || result === "kept" || result === "left-out"
        ? []
        : { kind, name, source, path: relativePath(path, root) },
    );
    recordSeen(
      root,
      url,
      agreed.filter(
        (item) => !snapshot.idle?.has(itemKeyOf(item)) && !isAsLastSent(item, lastSent.get(itemKeyOf(item))),
      ),
    );
  }
  return placed.map(({ held: { kind, name }, result, path, note, atRisk = [] }) => {
    const saved = atRisk.map((file) => `the old file is saved as ${displayPath(copies.get(file) ?? "")}`);
    return {
      kind,
      name,
      result,
      file: path && displayPath(path),
      note: [note ?? [], saved].flat().join("; ") || undefined,
    };
  });
}

function sourceOf(
  held: DeployedItem,
  snapshot: Snapshot,
  sent: SentItem | undefined,
  { all }: PullOptions,
): { source?: string; note?: string } {
  if (held.owner && !all) return { note: `the broker project ${held.owner.name} owns it (see --project)` };
  const isRemembered = held.source === undefined && !snapshot.readable.has(held.kind) && !sent?.isOutcomeUnknown;
  const text = isRemembered ? sent?.source : held.source;
  if (text === undefined) return { note: "the broker does not give its source back" };
  const body = withLineEnds(text, "\n").trimEnd();
  const source = held.kind === "python" && !findScriptHeader(body) ? `# Script Name: ${held.name}\n${body}` : body;
  const from = isRemembered ? "from this folder's history, since the broker does not give it back" : undefined;
  return { source, note: credentialNoteOn(source) ?? from };
}

function credentialNoteOn(source: string): string | undefined {
  if (hasMaskedCredential(source)) return "the broker has masked a credential in it";
  return secretsIn(source).length > 0 ? "it holds a credential: do not commit it as it is" : undefined;
}

function placeOver(
  entries: readonly [Entry, ...Entry[]],
  shown: string,
  sent: SentItem | undefined,
  isSelected: boolean,
): Placement {
  const stale = entries.filter(({ kind, source }) => !showsSource(kind, shown, source));
  const { kind, name, cell } = stale[0] ?? entries[0];
  const path = cell.file;
  if (stale.length === 0) return { result: "unchanged", path };
  if (!isSelected) return { result: "left-out", note: "the target's `only` or `skip` leaves the local one alone" };
  if (isAsLastSent({ kind, name, source: shown }, sent))
    return { result: "kept", path, note: "changed here since the last deploy, and not on the broker" };

  const replacements = stale.map((entry) => ({ entry, source: withCredentialsOf(entry.source, shown) }));
  if (replacements.some(({ entry, source }) => losesCredential(entry, source)))
    return {
      result: "left-out",
      note: `it differs from ${displayPath(path)}, but the broker's text would replace a credential there`,
    };
  const edited = stale.filter(({ source }) => !showsSource(kind, sent?.source, source));
  const note = credentialNoteOn(replacements[0]?.source ?? "");
  return { result: "replaced", path, note, replacements, atRisk: [...new Set(edited.map((entry) => entry.cell.file))] };
}

/** Whether `source` has a mask that the entry lacks, or spells out a credential in the place of a reference. */
function losesCredential(entry: Entry, source: string): boolean {
  const [ours, theirs] = [secretsIn(entry.source), secretsIn(source)];
  const hasFewerReferences = settingsReadBy({ ...entry, source }).length < settingsReadBy(entry).length;
  return (
    theirs.filter(isMask).length > ours.filter(isMask).length || (hasFewerReferences && theirs.length > ours.length)
  );
}

function placeAnew(item: BrokerItem, source: string, note: string | undefined, scope: PullScope): Placement {
  const file = scope.newFileFor(item);
  if (!file) return { result: "left-out", note: "a new file here would go only to other targets" };
  const { path, isIncluded } = file;
  const { state } = compareWithFile(path, `${source}\n`);
  if (state === "same") return { result: "unchanged", path, note };
  const notes = [note ?? [], isIncluded ? [] : "add its file to the target's `include`"].flat().join("; ") || undefined;
  return state === "absent"
    ? { result: "written", path, source, note: notes }
    : { result: "replaced", path, source, note: notes, atRisk: [path] };
}

/** Copies files into `.lot/replaced`, and returns where each went. */
function saveCopies(root: string, paths: readonly string[]): Map<string, string> {
  const time = new Date().toISOString().replace(/\D/g, "");
  return new Map(
    [...new Set(paths)].map((path, index) => {
      const copy = join(makePrivateFolder(root, "replaced"), `${time}-${index + 1}-${basename(path)}.bak`);
      writeAtomically(copy, readFileSync(path), { mode: 0o600 });
      return [path, copy];
    }),
  );
}

function write(placements: readonly Placement[]): void {
  const all = placements.flatMap(({ replacements = [] }) => replacements);
  const files = [...groupBy(all, ({ entry }) => entry.cell.source)].map(([file, inFile]) => {
    const texts = [...groupBy(inFile, ({ entry }) => entry.cell)].map(([cell, inCell]): [number, string] => {
      const edits = inCell.map(({ entry: { kind, span }, source }) => {
        const merged = withCommentsOf(kind, withLineEnds(textAt(cell.text, span), "\n"), source);
        return replace(span, withLineEnds(merged, lineEndOf(cell.text)));
      });
      return [file.cells.findIndex(({ number }) => number === cell.number), applyEdits(cell.text, edits)];
    });
    return withCellTexts(file, new Map(texts));
  });
  files.forEach(saveSourceFile);
  for (const { path, source } of placements) {
    if (path === undefined || source === undefined) continue;
    writeInRepository(path, `${source}\n`, { mode: secretsIn(source).length > 0 ? 0o600 : undefined });
  }
}
