import { LotError } from "../../base/errors.js";
import { groupBy } from "../../base/group-by.js";
import { printable } from "../../base/text.js";
import { displayPath } from "../../workspace/display-path.js";
import { compareWithFile, writeAtomically } from "../../workspace/write-file.js";
import type { FileCoverage } from "../coverage.js";
import { totalsOf } from "./coverage.js";

/** The first line of every lcov file that lot writes, by which it knows its own. */
const LCOV_HEADER = "TN:lot";

export function saveLcov(path: string, files: readonly FileCoverage[]): void {
  const lcov = renderLcov(files);
  const { state, old } = compareWithFile(path, lcov);
  if (state === "different" && !old?.text.startsWith(`${LCOV_HEADER}\n`)) {
    throw new LotError("input", `${displayPath(path)} exists, and lot did not write it. It is unchanged.`, {
      hint: "Name another file with --lcov.",
    });
  }
  writeAtomically(path, lcov);
}

/** A whole cell of a `.lotnb` is one line of its file. That line counts as covered only if all of the cell is. */
function renderLcov(files: readonly FileCoverage[]): string {
  const records = files.flatMap((each) => {
    const lines = [...groupBy(each.statements, ({ fileLine }) => fileLine)].map(([line, own]) => ({
      line,
      count: own.reduce((least, { count }) => Math.min(least, count), Infinity),
    }));
    const { branches } = totalsOf([each]);
    return [
      LCOV_HEADER,
      `SF:${printable(displayPath(each.file)).replaceAll("\n", " ")}`,
      ...each.choices.flatMap(({ fileLine, counts }, block) =>
        counts.map((count, branch) => `BRDA:${fileLine},${block},${branch},${counts.some(Boolean) ? count : "-"}`),
      ),
      `BRF:${branches.total}`,
      `BRH:${branches.covered}`,
      ...lines.map(({ line, count }) => `DA:${line},${count}`),
      `LF:${lines.length}`,
      `LH:${lines.filter(({ count }) => count > 0).length}`,
      "end_of_record",
    ];
  });
  return `${(records.length > 0 ? records : [LCOV_HEADER]).join("\n")}\n`;
}
