// The files that `lot opcua map` reads and writes.
import { LotError } from "../../base/errors.js";
import { counted, printable } from "../../base/text.js";
import { isZip, readWorkbook } from "../../source/data/workbook.js";
import { fileKindOf } from "../../source/parse-file.js";
import { displayPath } from "../../workspace/display-path.js";
import { decodeText, loadBytes } from "../../workspace/text-file.js";
import { compareWithFile, saveSourceFile, writeUnlessDifferent } from "../../workspace/write-file.js";
import { tagCountOf } from "./route/plan-route.js";
import type { RenderedRoute } from "./route/render-route.js";
import { parseTagSheet, parseTagWorkbook, type TagSheet } from "./tags/tag-sheet.js";
import type { RouteUpdate } from "./update/update-file.js";

export function checkRouteFile(path: string): void {
  const kind = fileKindOf(path);
  if (kind === "lot" || (kind === undefined && !/\.(?:ya?ml|csv)$/i.test(path))) return;
  throw new LotError("input", `${displayPath(path)} is not a .lot file, which a new route is written as.`, {
    hint: "`lot convert` turns a .lot file into a notebook.",
  });
}

export function saveRoute({ text }: RenderedRoute, path: string, force: boolean | undefined): void {
  checkRouteFile(path);
  if (!force && compareWithFile(path, text).state === "different") {
    throw new LotError("input", `${displayPath(path)} exists, and holds other content. It is unchanged.`, {
      hint: "Add --update to add the new tags to it, or --force to overwrite it.",
    });
  }
  writeUnlessDifferent(path, text, { force });
}

/** CSV or a workbook. `device` is the node that the user named. */
export function loadTagSheet(path: string, device: string | undefined, bytes = loadBytes(path)): TagSheet {
  const name = displayPath(path);
  if (/\.(?:xls|ods)$/i.test(path))
    throw new LotError("input", `${name} is a workbook of a kind that is not read.`, {
      hint: "Save it as .xlsx or CSV.",
    });
  if (/\.sdf$/i.test(path))
    throw new LotError("input", `${name} is in TIA Portal's .sdf format, which is not read.`, {
      hint: "Export the tag table as .xlsx.",
    });
  return isZip(bytes) || /\.xlsx$/i.test(path)
    ? parseTagWorkbook(readWorkbook(bytes, name), name, device)
    : parseTagSheet(decodeText(bytes, name).text, name, device);
}

/** An update that adds no more tags than this is saved without a question. */
const FEW_TAGS = 20;

/**
 * Saves an updated route. An update that lacks the start node or the filter of the first run would add every tag of the
 * PLC, so if the route would more than double, `confirm` is asked first.
 */
export async function saveUpdate(
  update: RouteUpdate,
  confirm: ((question: string) => Promise<boolean>) | undefined,
): Promise<void> {
  const [file, count] = [displayPath(update.file.path), tagCountOf(update)];
  if (confirm && count > Math.max(update.oldCount, FEW_TAGS)) {
    const question = `${file} has ${counted(update.oldCount, "tag")}. Add ${counted(count, "tag")} to it?`;
    if (!(await confirm(printable(question)))) {
      throw new LotError("refused", `${file} is unchanged.`, {
        hint: "Give the same node, --filter or --from as when the route was made.",
      });
    }
  }
  if (update.isChanged) saveSourceFile(update.file);
}
