import type { parser } from "@lezer/python" with { "resolution-mode": "import" };
import type MarkdownIt from "markdown-it";
import type * as Yaml from "yaml";

export function loadMarkdownIt(): typeof MarkdownIt;
export function loadPythonParser(): typeof parser;
export function loadYaml(): typeof Yaml;
