import { errorCode, errorMessage, LotError } from "../base/errors.js";
import { displayPath } from "./display-path.js";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EISDIR: "it is a folder",
  ENOTDIR: "a part of its path is a file, not a folder",
  EEXIST: "a part of its path is a file, not a folder",
  ELOOP: "its symbolic links form a loop",
  ENAMETOOLONG: "its name is too long",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "it would be larger than the system allows",
  EROFS: "the disk is read-only",
  EBUSY: "another program has it open",
};

/** A failure of the file system, in plain words. */
export function fileError(verb: "read" | "write", path: string, cause: unknown): LotError {
  if (cause instanceof LotError) return cause;
  const reason = CAUSES[errorCode(cause) ?? ""] ?? errorMessage(cause);
  return new LotError("input", `Cannot ${verb} ${displayPath(path)}: ${reason}.`, { cause });
}
