import { InvalidArgumentError } from "commander";
import { isDefinitionKind, kindAfterDefine, KINDS_IN_ORDER, nounOfKind } from "../../base/kinds.js";
import { renderPlace } from "../../base/paths.js";
import type { RenameRequest } from "../../base/rename-request.js";
import { maskSecrets } from "../../base/secrets.js";
import { counted, listed, oneLine, someOf } from "../../base/text.js";
import { diffsAsJson, renderFileDiff } from "../../format/file-diff.js";
import type { CellSpan } from "../../project/project.js";
import { positionIn } from "../../source/diagnostic-at.js";
import { lacksLot, loadProject, noFilesError } from "../../workspace/load-project.js";
import { prepareRename, type RenameOutcome } from "../../workspace/prepare-rename.js";
import { saveChangedFiles } from "../../workspace/save-changed-files.js";
import { defineCommand } from "../define-command.js";
import { ExitCode } from "../exit-code.js";
import { formatOption } from "../flags.js";

interface Flags {
  readonly diff?: boolean;
  readonly force?: boolean;
  readonly format: "pretty" | "json";
}

type Kind = Exclude<RenameRequest["kind"], "variable">;

const KIND_WORDS = [...KINDS_IN_ORDER.map(nounOfKind), "field", "topic"];

export default defineCommand<[kind: Kind, from: string, to: string], Flags>({
  configure: (command) =>
    command
      .argument("<kind>", KIND_WORDS.join(", "), parseKind)
      .argument("<old>", "a name, Model.field, or the first levels of a topic, with + for any one")
      .argument("<new>", "what it is to be; for a field, the bare name")
      .option("--diff", "show the change, and write nothing")
      .option("--force", "go on although some uses cannot be followed")
      .addOption(formatOption("pretty", "json")),
  examples: [
    [
      "lot rename action CheckFillWeight CheckFill",
      "rename an action, its calls, and its name in scenarios and the config",
    ],
    ["lot rename field FillRecord.grams net_grams", "rename a field, and each key that reads it"],
    ["lot rename topic Plant/+/Temp plant/+/temp --diff", "see what renaming a family of topics would change"],
  ],
  run([kind, from, to], { diff, force = false, format }, terminal) {
    const loaded = loadProject([]);
    if (lacksLot(loaded)) throw noFilesError([]);
    const outcome = prepareRename(loaded, { kind, from, to }, force);
    const { changes, isRefused } = outcome;
    if (!isRefused && !diff) {
      // With a listener in place, Ctrl-C waits for the last file, and cannot leave half a rename.
      terminal.interruption();
      saveChangedFiles(changes);
    }
    if (format === "json") terminal.printJson(asJson(outcome, kind, diff));
    else {
      for (const { before, after } of diff ? changes : [])
        terminal.print(renderFileDiff(before, after, terminal.style));
      (diff ? terminal.note : terminal.print)(linesOf(outcome, kind, diff).map(oneLine).join("\n"));
    }
    return isRefused ? ExitCode.No : ExitCode.Ok;
  },
});

function parseKind(text: string): Kind {
  const word = text.toLowerCase();
  const kind = word === "script" ? "python" : (kindAfterDefine(word.toUpperCase()) ?? word);
  if (kind === "field" || kind === "topic" || isDefinitionKind(kind)) return kind;
  throw new InvalidArgumentError(`Give ${listed(KIND_WORDS, "or")}.`);
}

function placeOfSpan({ cell, span }: CellSpan): { file: string; cell?: number; line: number; column: number } {
  return { file: cell.source.name, cell: cell.number, ...positionIn(cell, span.start) };
}

function asJson(outcome: RenameOutcome, kind: Kind, diff = false): unknown {
  const { edits, unfollowed, taken, outside, isRefused, changes } = outcome;
  return {
    edits: isRefused && !diff ? [] : edits.map(placeOfSpan),
    unfollowed: [...taken, ...outside, ...unfollowed].map((each) => ({
      ...placeOfSpan(each),
      reason: maskSecrets(each.reason),
      taken: taken.includes(each),
    })),
    written: !isRefused && !diff,
    outOfReach: outOfReachOf(outcome, kind),
    files: diff ? diffsAsJson(changes) : undefined,
  };
}

function linesOf(outcome: RenameOutcome, kind: Kind, diff = false): string[] {
  const { edits, unfollowed, taken, outside, isRefused, changes } = outcome;
  const obstacles = [...taken, ...outside, ...unfollowed].map(
    (each) => `${renderPlace(placeOfSpan(each))}: ${maskSecrets(each.reason)}`,
  );
  if (taken.length > 0) return [...obstacles, "Nothing was renamed: the new name is taken."];
  if (outside.length > 0) return [...obstacles, "Nothing was renamed: lot writes no file outside the repository."];
  const places = `${counted(unfollowed.length, "place")} that lot cannot follow`;
  if (isRefused)
    return [
      ...obstacles,
      `Nothing was renamed, because of ${places}. Add --force to rename the rest, and change those by hand.`,
    ];
  const size = `${counted(edits.length, "place")} in ${counted(changes.length, "file")}`;
  return [
    ...obstacles,
    `${diff ? "This would change" : "Changed"} ${size}: ${someOf(changes.map(({ before }) => before.name))}.`,
    ...(unfollowed.length > 0 ? [`Look at the ${places}.`] : []),
    `Out of lot's reach: ${listed(outOfReachOf(outcome, kind))}.`,
  ];
}

function outOfReachOf({ sharedWith }: RenameOutcome, kind: Kind): string[] {
  if (kind === "topic") return [...sharedWith, "the clients and devices that use the old topic", "its retained value"];
  if (kind === "field") return [...sharedWith, "the clients and tables that use the old field"];
  return [...sharedWith, "the old definition on each broker, which stays until a deploy with --prune"];
}
