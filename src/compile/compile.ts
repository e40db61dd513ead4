// Turns a project into the bundle that a deploy sends. It does not lint, and refuses only what it would have to guess at.
import { commandFlagIn } from "../base/command-flags.js";
import { LotError } from "../base/errors.js";
import { nameSpaceKeyOf, nounOfKind } from "../base/kinds.js";
import { encloses } from "../base/span.js";
import { entriesIn } from "../project/copies.js";
import { placeOf } from "../project/lookup.js";
import type { Entry, Project, ProjectCell } from "../project/project.js";
import { scriptOf } from "../project/script.js";
import { positionIn } from "../source/diagnostic-at.js";
import { BUNDLE_FORMAT, type Bundle, type BundledDefinition } from "./bundle.js";
import { inDeployOrder } from "./order.js";

/** With `files`, the bundle has only the definitions in those files. */
export function compile(project: Project, { files }: { readonly files?: ReadonlySet<string> } = {}): Bundle {
  const cells = project.cells.filter(({ file }) => files?.has(file) ?? true);
  for (const cell of cells) refuseLostText(cell);
  const entries = entriesIn(project, files);
  refuseConflicts(entries);
  for (const entry of entries) refuseUnsendable(entry);
  return { format: BUNDLE_FORMAT, definitions: inDeployOrder(project, entries).map(bundled) };
}

/** Text that belongs to no named definition cannot be sent, and must not be dropped in silence. */
function refuseLostText(cell: ProjectCell): void {
  if (cell.language === "python" && cell.entries.length === 0 && scriptOf(cell)) {
    throw new LotError(
      "refused",
      `The script at ${placeOf({ cell, header: { start: 0, end: 0 } })} has no valid name.`,
      {
        hint: "Start it with `# Script Name: FlowMath`: letters, digits and _, with no digit first.",
      },
    );
  }
  const { definitions, errors } = cell.parsed;
  const named = new Set(cell.entries.map(({ definition }) => definition));
  const nameless = definitions.find((definition) => !named.has(definition));
  const start = definitions[0]?.span.start ?? Infinity;
  const lost = errors.find(({ span }) => span.start < start || (nameless && encloses(nameless.span, span))) ?? nameless;
  if (!lost) return;
  const line = cell.isOnOneLine ? `, line ${positionIn(cell, lost.span.start).line}` : "";
  const place = placeOf({ cell, header: lost.span }) + line;
  const reason = "message" in lost ? ` ${lost.message}` : "";
  throw new LotError("refused", `The text at ${place} is no definition that can be sent.${reason}`, {
    hint: "help" in lost ? lost.help : "Start it with DEFINE, a kind and a name.",
  });
}

function refuseConflicts(entries: readonly Entry[]): void {
  const seen = new Map<string, Entry>();
  for (const entry of entries) {
    const key = nameSpaceKeyOf(entry);
    const earlier = seen.get(key);
    if (earlier) throw conflictOf(earlier, entry);
    seen.set(key, entry);
  }
}

function conflictOf(a: Entry, b: Entry): LotError {
  const noun = nounOfKind(a.kind);
  if (a.kind === b.kind && a.name === b.name) {
    return new LotError("refused", `The ${noun} \`${a.name}\` is defined twice: at ${placeOf(a)} and ${placeOf(b)}.`, {
      hint: "Remove or rename one, make the two equal, or take only some files: by paths, a target, or `lot run --files`.",
    });
  }
  const both = `\`${a.name}\` (${noun}, ${placeOf(a)}) and \`${b.name}\` (${placeOf(b)})`;
  return new LotError("refused", `A broker may take ${both} for one name, and keep only the later.`, {
    hint: "Rename one of them.",
  });
}

function refuseUnsendable(entry: Entry): void {
  const flag = commandFlagIn(entry.source);
  if (flag === undefined) return;
  const message = `\`${entry.name}\` (${placeOf(entry)}) holds the text ${flag}, which a broker reads as part of the command.`;
  throw new LotError("refused", message, { hint: `Write it in two parts: "-" + "${flag.slice(1)}".` });
}

function bundled({ kind, name, source, cell, span }: Entry): BundledDefinition {
  const { line } = positionIn(cell, span.start);
  const inCell = cell.number === undefined ? {} : { cell: cell.number };
  return { kind, name, source, origin: { file: cell.source.name, ...inCell, line } };
}
