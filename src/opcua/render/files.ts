import { renderLabelled, renderTable } from "../../base/table.js";
import { counted } from "../../base/text.js";
import type { FileFacts } from "../files/file-nodes.js";

export function renderFileList(files: readonly FileFacts[]): string {
  const rows = files.map((file) =>
    file.kind === "file"
      ? [file.name, sizeOf(file), file.writable ? "rw" : "r", file.modified ?? "", file.nodeId]
      : [`${file.name}/`, "", "", "", file.nodeId],
  );
  return renderTable(rows).join("\n");
}

export function renderFileFacts(file: FileFacts): string {
  const { path, nodeId, kind, writable, openCount, mimeType, modified } = file;
  return renderLabelled([
    ["Path", path],
    ["NodeId", nodeId],
    ["Kind", kind],
    ["Size", kind === "file" ? sizeOf(file) : undefined],
    ["Writable", writable === undefined ? undefined : writable ? "yes" : "no"],
    ["Open handles", openCount?.toString()],
    ["Type", mimeType],
    ["Modified", modified],
  ]).join("\n");
}

export function renderTransferProgress(verb: string, done: number, total: number | undefined): string {
  return `${verb} ${counted(done, "byte")}${total && done <= total ? ` (${Math.floor((100 * done) / total)}%)` : ""}`;
}

function sizeOf({ size }: FileFacts): string {
  return size === undefined ? "size unknown" : counted(size, "byte");
}
