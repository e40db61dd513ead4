import { maskSecrets } from "../base/secrets.js";
import { printable } from "../base/text.js";
import type { Terminal } from "./terminal.js";

export function warn(message: string, { note, noteStyle }: Terminal): void {
  note(`${noteStyle.yellow.bold("warning:")} ${printable(maskSecrets(message))}`);
}
