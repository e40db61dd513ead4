import type { parser } from "@lezer/python" with { "resolution-mode": "import" };
import type MarkdownIt from "markdown-it";

export function loadMarkdownIt(): typeof MarkdownIt;
export function loadPythonParser(): typeof parser;
