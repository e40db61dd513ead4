import { LotError } from "../base/errors.js";
import { textAt } from "../base/span.js";
import type { ProjectCell } from "../project/project.js";
import { withCellTexts } from "../source/rewrite.js";
import type { SourceFile } from "../source/source-file.js";
import { parseLot } from "../syntax/parse.js";
import type { ParsedText } from "../syntax/tree/tree.js";
import { formatLot } from "./format.js";

/** `file` with its LoT laid out, or `file` itself if it already is. `cells` are all of its cells. */
export function formatFile(file: SourceFile, cells: readonly ProjectCell[]): SourceFile {
  const texts = new Map<number, string>();
  cells.forEach(({ language, text, parsed, number }, index) => {
    if (language !== "lot") return;
    const formatted = formatLot(text, { isCell: number !== undefined, parsed });
    if (formatted === text) return;
    if (outlineOf(formatted, parseLot(formatted)) !== outlineOf(text, parsed)) {
      throw new LotError("input", `Formatting ${file.name} would change more than its layout.`, {
        hint: "The file is unchanged. This is a bug in lot: report it with that file.",
      });
    }
    texts.set(index, formatted);
  });
  return texts.size === 0 ? file : withCellTexts(file, texts);
}

/** All that is not white space: the last guard before a file of a running plant is rewritten. */
function outlineOf(text: string, { definitions, errors, comments }: ParsedText): string {
  const visible = (part: string): string => part.replace(/\s+/g, "");
  const lines = definitions.map((definition) =>
    "lines" in definition ? definition.lines.map(({ depth, span }) => `${depth} ${visible(textAt(text, span))}`) : [],
  );
  return JSON.stringify([lines, errors.length, comments.length, visible(text)]);
}
