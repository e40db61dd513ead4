// Bytes to text and back. Whatever decodes here encodes to the same bytes again.
import { isUtf8 } from "node:buffer";
import { LotError } from "../base/errors.js";
import { displayPath } from "../base/paths.js";
import { lineStartsOf, positionAt } from "../base/span.js";
import type { Encoding } from "./source-file.js";

export const PLAIN_UTF8: Encoding = { charset: "utf-8", hasBom: false };

const BOM = "\ufeff";

// Windows-1252 is Latin-1 but for the bytes 80 to 9F. Node 20's TextDecoder reads those as Latin-1 too.
const WINDOWS_80_TO_9F = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** The UTF-8 sequences of Western letters and of symbols, seen as Latin-1. Real Windows-1252 text hardly ever holds one. */
const UTF8_SEQUENCE = /[\xc2\xc3][\x80-\xbf]|[\xe2-\xef][\x80-\xbf]{2}/;

// eslint-disable-next-line no-control-regex
const BINARY_BYTE = /[\x00-\x08\x0e-\x19\x1c-\x1f]/;

export function decodeBytes(data: Uint8Array, path: string): { text: string; encoding: Encoding } {
  const bytes = Buffer.from(data.buffer, data.byteOffset, data.byteLength);
  const charset = utf16Of(bytes) ?? (isUtf8(bytes) ? "utf-8" : "windows-1252");
  const text =
    charset === "utf-8"
      ? bytes.toString("utf8")
      : charset === "windows-1252"
        ? decodeWindows1252(bytes, path)
        : decodeUtf16(bytes, charset, path);
  if (text.includes("\0")) throw binaryFile(path, text, text.indexOf("\0"));
  const hasBom = text.startsWith(BOM);
  return { text: hasBom ? text.slice(1) : text, encoding: { charset, hasBom } };
}

function utf16Of(bytes: Buffer): "utf-16le" | "utf-16be" | undefined {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  // With no BOM, the opening characters give it away: they are ASCII, so every other byte is zero.
  const opening = bytes.toString("latin1", 0, 4);
  if (/^(?:[\t\n\r -~]\0){2}$/.test(opening)) return "utf-16le";
  return /^(?:\0[\t\n\r -~]){2}$/.test(opening) ? "utf-16be" : undefined;
}

function decodeUtf16(bytes: Buffer, charset: "utf-16le" | "utf-16be", path: string): string {
  if (bytes.length % 2 === 1) {
    throw new LotError("input", `${displayPath(path)} is UTF-16 text that is cut short in the middle of a character.`, {
      hint: "Restore it from version control or a backup.",
    });
  }
  return (charset === "utf-16be" ? Buffer.from(bytes).swap16() : bytes).toString("utf16le");
}

function decodeWindows1252(bytes: Buffer, path: string): string {
  const latin1 = bytes.toString("latin1");
  if (BINARY_BYTE.test(latin1)) throw binaryFile(path, latin1, latin1.search(BINARY_BYTE));
  if (UTF8_SEQUENCE.test(latin1)) {
    const line = latin1.split("\n").findIndex((text) => !isUtf8(Buffer.from(text, "latin1"))) + 1;
    throw new LotError("input", `${displayPath(path)}:${line} is not valid UTF-8, though other text in the file is.`, {
      hint: "Retype the accented letters and symbols on that line, and save the file as UTF-8.",
    });
  }
  return latin1.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_80_TO_9F.charAt(byte.charCodeAt(0) - 0x80));
}

function binaryFile(path: string, text: string, offset: number): LotError {
  const { line } = positionAt(lineStartsOf(text), offset);
  return new LotError("input", `${displayPath(path)} is a binary file, not text.`, {
    hint: `If it is meant to be text, delete the control character on line ${line}, and save it as UTF-8.`,
  });
}

export function encodeText(text: string, { charset, hasBom }: Encoding, path: string): Buffer {
  const whole = hasBom ? BOM + text : text;
  switch (charset) {
    case "utf-8": {
      const halfPair = /\p{Surrogate}/u.exec(whole);
      if (halfPair) throw cannotHold(path, "UTF-8", whole, halfPair.index);
      return Buffer.from(whole, "utf8");
    }
    case "utf-16le":
      return Buffer.from(whole, "utf16le");
    case "utf-16be":
      return Buffer.from(whole, "utf16le").swap16();
    case "windows-1252": {
      const latin1 = text.replace(/[\x80-\x9f\u0100-\uffff]/g, (character, offset: number) => {
        const index = WINDOWS_80_TO_9F.indexOf(character);
        if (index === -1) throw cannotHold(path, "Windows-1252", text, offset);
        return String.fromCharCode(0x80 + index);
      });
      return Buffer.from(latin1, "latin1");
    }
  }
}

function cannotHold(path: string, charset: string, text: string, offset: number): LotError {
  const code = (text.codePointAt(offset) ?? 0).toString(16).toUpperCase().padStart(4, "0");
  const { line } = positionAt(lineStartsOf(text), offset);
  const cause = `its encoding, ${charset}, cannot hold the character U+${code} on line ${line}`;
  return new LotError("input", `Cannot write ${displayPath(path)}: ${cause}. The file is unchanged.`, {
    hint: charset === "UTF-8" ? "Remove that character." : "Save the file as UTF-8, and run the command again.",
  });
}
