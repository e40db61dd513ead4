// `lot convert`: converts the files that paths name, and reports on each. A file that fails does not stop the others.
import type { ChalkInstance } from "chalk";
import { LotError } from "../../base/errors.js";
import { counted, oneLine } from "../../base/text.js";
import { displayPath } from "../../workspace/display-path.js";
import { refuseWriteOutside } from "../../workspace/links.js";
import { renderCells } from "../convert.js";
import type { Rendering } from "../rendering.js";
import { OutputRegistry, planConversion, writeConversion, type Output } from "./convert-files.js";
import { findJobs, formatOf, type JobOptions } from "./find-jobs.js";
import { cellsFor, loadCells } from "./load-cells.js";

export interface ConvertOptions extends JobOptions {
  /** Keep only the definitions. */
  readonly bare?: boolean;
  /** Compare, and write nothing. */
  readonly check?: boolean;
  readonly force?: boolean;
}

/** Its paths are relative to the current folder. */
export interface ConvertedFile {
  readonly file: string;
  readonly source: string;
  readonly status: "written" | "unchanged" | "stale" | "missing";
}

export interface ConvertReport {
  readonly files: ConvertedFile[];
  readonly warnings: { readonly file: string; readonly message: string }[];
  readonly errors: LotError[];
}

export function convertPaths(paths: readonly string[], options: ConvertOptions): ConvertReport {
  const { bare = false, check = false, force = false } = options;
  const { jobs, errors } = findJobs(paths, options);
  const registry = new OutputRegistry(jobs.map(({ source }) => source));
  const report: ConvertReport = { files: [], warnings: [], errors };
  for (const job of jobs) {
    try {
      const conversion = planConversion(job, bare);
      registry.claim(conversion);
      const changed = conversion.outputs.filter(({ state }) => state !== "same");
      if (!check && options.output === undefined) for (const { path } of changed) refuseWriteOutside(path);
      if (!check) writeConversion(conversion, force);
      const source = displayPath(job.source);
      for (const output of conversion.outputs)
        report.files.push({ file: displayPath(output.path), source, status: statusOf(output, check) });
      report.warnings.push(...conversion.warnings.map((message) => ({ file: source, message })));
    } catch (error) {
      if (!(error instanceof LotError)) throw error;
      errors.push(error);
    }
  }
  return report;
}

function statusOf({ state }: Output, isCheck: boolean): ConvertedFile["status"] {
  if (state === "same") return "unchanged";
  return !isCheck ? "written" : state === "absent" ? "missing" : "stale";
}

/** Converts one file for standard output. */
export function convertToText(path: string, { to, bare: isBare = false }: ConvertOptions): Rendering {
  const [format, loaded] = [to ?? (formatOf(path) === "lotnb" ? "lot" : "lotnb"), loadCells(path)];
  const rendering = renderCells(format, cellsFor(format, isBare, loaded), { isBare, hasFolder: false });
  return { ...rendering, warnings: [...loaded.warnings, ...rendering.warnings] };
}

export function isOutOfDate({ status }: ConvertedFile): boolean {
  return status === "stale" || status === "missing";
}

export function renderConvertedFiles(files: readonly ConvertedFile[], { green, dim, red }: ChalkInstance): string {
  const lines = files.map(({ file, source, status }) => {
    const paint = status === "written" ? green : status === "unchanged" ? dim : red;
    return `${paint(status.padEnd(9))} ${oneLine(file)} ${dim(`(from ${oneLine(source)})`)}`;
  });
  const count = files.filter(isOutOfDate).length;
  if (count > 0)
    lines.push(`${counted(count, "file is", "files are")} out of date. Run this with --force in place of --check.`);
  if (files.some(({ status }) => status === "stale"))
    lines.push("That overwrites each stale file. If the edit was made there, convert that file back instead.");
  return lines.join("\n");
}
