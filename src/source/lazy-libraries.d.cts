import type MarkdownIt from "markdown-it";

export function loadMarkdownIt(): typeof MarkdownIt;
