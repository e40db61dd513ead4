// Bytes to text and back. Whatever decodes here encodes to the same bytes again. Errors call the file `name`.
import { isUtf8 } from "node:buffer";
import { windows1252fromString, windows1252toString } from "@exodus/bytes/single-byte.js";
import { LotError } from "../base/errors.js";
import { lineStartsOf, positionAt } from "../base/span.js";
import type { Encoding, SourceFile } from "./source-file.js";

export interface DecodedText {
  /** Without a BOM, with its own line ends. */
  readonly text: string;
  readonly encoding: Encoding;
}

export const PLAIN_UTF8: Encoding = { charset: "utf-8", hasBom: false };

/** What to say of a file that was read as Windows-1252, after its name. */
export const GUESSED_ENCODING =
  "has an encoding that is neither UTF-8 nor UTF-16. It is read as Windows-1252, which garbles the letters of any other";
export const SAVE_AS_UTF8 = "Open it in an editor with its real encoding, and save it as UTF-8.";

/** A warning for each of the files whose encoding is a guess. */
export function encodingWarnings(files: readonly Pick<SourceFile, "name" | "encoding">[]): string[] {
  const guessed = files.filter(({ encoding }) => encoding.charset === "windows-1252");
  return guessed.map(({ name }) => `${name} ${GUESSED_ENCODING}. ${SAVE_AS_UTF8}`);
}

const BOM = "\ufeff";

/** A BOM, or two ASCII characters with a zero byte beside each. */
const UTF16LE_OPENING = /^(?:\xff\xfe|(?:[\t\n\r -~]\0){2})/;
const UTF16BE_OPENING = /^(?:\xfe\xff|(?:\0[\t\n\r -~]){2})/;

/** By the first bytes of a file; undefined if it is not UTF-16. */
export function utf16CharsetOf(bytes: Buffer): "utf-16le" | "utf-16be" | undefined {
  const opening = bytes.toString("latin1", 0, 4);
  return UTF16LE_OPENING.test(opening) ? "utf-16le" : UTF16BE_OPENING.test(opening) ? "utf-16be" : undefined;
}

export function decodeBytes(bytes: Buffer, name: string): DecodedText {
  const charset = utf16CharsetOf(bytes) ?? (isUtf8(bytes) ? "utf-8" : "windows-1252");
  const text =
    charset === "windows-1252"
      ? windows1252toString(bytes)
      : new TextDecoder(charset, { ignoreBOM: true }).decode(bytes);
  refuseDamage(bytes, text, charset, name);
  const hasBom = text.startsWith(BOM);
  return { text: hasBom ? text.slice(1) : text, encoding: { charset, hasBom } };
}

// eslint-disable-next-line no-control-regex
const CONTROL_CHARACTER = /[\x00-\x08\x0e-\x19\x1c-\x1f]/;

/** The UTF-8 sequences of Western letters and of symbols, seen as Latin-1. Real Windows-1252 text hardly ever holds one. */
const UTF8_SEQUENCE = /[\xc2\xc3][\x80-\xbf]|[\xe2-\xef][\x80-\xbf]{2}/;

/** Refuses bytes that decode, but are not the text that someone wrote. */
function refuseDamage(bytes: Buffer, text: string, charset: Encoding["charset"], name: string): void {
  if (charset.startsWith("utf-16") && !encodeText(text, { charset, hasBom: false }, name).equals(bytes)) {
    throw new LotError("input", `${name} is UTF-16 text that is cut short in the middle of a character.`, {
      hint: "Restore it from version control or a backup.",
    });
  }
  const control = charset === "windows-1252" ? text.search(CONTROL_CHARACTER) : text.indexOf("\0");
  if (control !== -1) {
    throw new LotError("input", `${name} is a binary file, not text.`, {
      hint: `If it is meant to be text, delete the control character on line ${lineAt(text, control)}, and save it as UTF-8.`,
    });
  }
  if (charset === "windows-1252" && UTF8_SEQUENCE.test(bytes.toString("latin1"))) {
    const lines = bytes.toString("latin1").split("\n");
    const line = lines.findIndex((each) => !isUtf8(Buffer.from(each, "latin1"))) + 1;
    throw new LotError("input", `${name}:${line} is not valid UTF-8, though other text in the file is.`, {
      hint: `Retype the letters and symbols on that line. Or the whole file has another encoding, such as Shift-JIS. ${SAVE_AS_UTF8}`,
    });
  }
}

export function encodeText(text: string, { charset, hasBom }: Encoding, name: string): Buffer {
  const whole = hasBom ? BOM + text : text;
  switch (charset) {
    case "utf-8":
      refuseCharacters(/\p{Surrogate}/u, "UTF-8", text, name);
      return Buffer.from(whole, "utf8");
    case "utf-16le":
      return Buffer.from(whole, "utf16le");
    case "utf-16be":
      return Buffer.from(whole, "utf16le").swap16();
    case "windows-1252": {
      const highBytes = Uint8Array.from({ length: 128 }, (_, index) => 128 + index);
      refuseCharacters(new RegExp(`[^\\0-\\x7f${windows1252toString(highBytes)}]`), "Windows-1252", text, name);
      return Buffer.from(windows1252fromString(text));
    }
  }
}

function refuseCharacters(unwritable: RegExp, charset: string, text: string, name: string): void {
  const offset = text.search(unwritable);
  if (offset === -1) return;
  const code = (text.codePointAt(offset) ?? 0).toString(16).toUpperCase().padStart(4, "0");
  const cause = `its encoding, ${charset}, cannot hold the character U+${code} on line ${lineAt(text, offset)}`;
  throw new LotError("input", `Cannot write ${name}: ${cause}. The file is unchanged.`, {
    hint: charset === "UTF-8" ? "Remove that character." : "Save the file as UTF-8, and run the command again.",
  });
}

function lineAt(text: string, offset: number): number {
  return positionAt(lineStartsOf(text), offset).line;
}
