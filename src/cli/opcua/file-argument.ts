import { statSync } from "node:fs";
import { matchingPath } from "../path-arguments.js";

const FILE_NAME = /^(?:[./\\]|[a-z]:(?!\d))|\.(?:xml|uanodeset|csv|xlsx|ya?ml)$/i;

/** Whether an argument names a file, and not a server. A file is never dialled, even if it does not exist. */
export function isFileArgument(text: string): boolean {
  if (/^[\w.+-]{2,}:\/\//.test(text)) return false;
  try {
    return FILE_NAME.test(text) || statSync(text).isFile();
  } catch {
    return false;
  }
}

/** The parser of an argument that names a server or a file. */
export function serverOrPath(text: string): string {
  return isFileArgument(text) ? matchingPath(text) : text;
}
