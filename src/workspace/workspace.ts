// The texts of a user's files: those on disk, and unsaved ones that stand in for them. It parses no LoT.
import { resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { LotError } from "../base/errors.js";
import { PLAIN_UTF8, type DecodedText } from "../source/encoding.js";
import { dataFileOf, parseSourceFile } from "../source/parse-file.js";
import type { SourceFile } from "../source/source-file.js";
import { displayPath } from "./display-path.js";
import { checkUnsavedText, loadText } from "./text-file.js";

/** One that lives through several loads gives back the same `SourceFile` for unchanged text, which is then not parsed again. */
export class Workspace {
  /** Told the size of a project's sources before they are parsed. */
  readonly beforeParsing: ((characters: number) => void) | undefined;
  private readonly unsaved = new Map<string, DecodedText>();
  private readonly lastRead = new Map<string, SourceFile>();

  constructor(beforeParsing?: (characters: number) => void) {
    this.beforeParsing = beforeParsing;
  }

  /** Lets `content` stand in for the file at the absolute `path`, which need not exist. With none, the disk counts again. */
  setUnsaved(path: string, content: DecodedText | undefined): void {
    if (content) this.unsaved.set(path, content);
    else this.unsaved.delete(path);
  }

  isUnsaved(path: string): boolean {
    return this.unsaved.has(path);
  }

  loadText(path: string): DecodedText {
    const unsaved = this.unsaved.get(path);
    if (unsaved) checkUnsavedText(unsaved.text, displayPath(path));
    // A walk through a folder must not wait for ever on a pipe.
    return unsaved ?? loadText(path, { refusesPipe: true });
  }

  loadSourceFile(path: string, parse = parseSourceFile): SourceFile {
    const { text, encoding } = this.loadText(path);
    const last = this.lastRead.get(path);
    if (last?.text === text && isDeepStrictEqual(last.encoding, encoding)) return last;
    const file = parse(path, text, encoding, displayPath(path));
    this.lastRead.set(path, file);
    return file;
  }

  /** One that cannot be read has no cells. That stops only a rename; `lot test` gives the cause. */
  loadDataFile(path: string): SourceFile {
    try {
      return this.loadSourceFile(path, dataFileOf);
    } catch (error) {
      if (!(error instanceof LotError)) throw error;
      return { ...dataFileOf(path, "", PLAIN_UTF8, displayPath(path)), cells: [] };
    }
  }
}

export function loadSourceFile(path: string): SourceFile {
  return new Workspace().loadSourceFile(resolve(path));
}
