// Writes cells as a `.lot` file and its Python scripts. Only LoT cells become code; all others become plain comments.
import { isScriptName } from "../project/script.js";
import { escapeText, needsEscapes, propertiesOf } from "../source/notebook/cell-label.js";
import { lineEndOf, type LineEnd } from "../source/line-ends.js";
import { lotMarkerOf, renderLotMarker } from "../source/notebook/lot-marker.js";
import { PROSE } from "../source/notebook/markdown-notebook.js";
import { findScriptHeader } from "../source/script-header.js";
import { CODE_KIND, languageOf, type CellRecord } from "../source/notebook/stored-cell.js";
import { isolateCode, mute } from "./isolate-code.js";
import { LOT_CODE, PYTHON_CODE, withoutBlankEdges } from "./read-lot.js";
import { asLines, lineEndAmong, languageTagOf, type Rendering } from "./rendering.js";

export interface LotOptions {
  /** Write only the code: no cell markers, and no prose. */
  readonly isBare: boolean;
  /** False on standard output or a device, where no script can go beside the file. */
  readonly hasFolder: boolean;
}

/** One cell in the file: its marker, and the lines below that. */
interface Part {
  readonly words: readonly string[];
  readonly implied: { kind: number; language: string };
  readonly isEscaped: boolean;
  readonly body: string;
  readonly warning?: string | undefined;
}

/**
 * Matches the character to escape in prose that, written as a comment, would read as a cell marker or a lint
 * suppression.
 */
const MEANINGFUL_IN_COMMENT = /^%(?=%)|(?<=[Ll][Oo][Tt])-(?=disable|enable)/mu;

const NEVER_DEPLOYED = "looks like a definition, but is no `lot` or `python` cell of kind 2, so it is never deployed";

const OPAQUE_DEFINITION = /\bDEFINE\s+(THING|PANEL|VISU|THEME)/i;

export function renderLot(cells: readonly CellRecord[], { isBare, hasFolder }: LotOptions): Rendering {
  const lineEnd = lineEndAmong(cells);
  const scripts = new ScriptFiles();
  let mayBeInOpaqueBody = false;
  const parts = cells.map((cell) => {
    const language = languageOf(cell);
    if (language === "lot") {
      const part = codePart(cell, mayBeInOpaqueBody);
      mayBeInOpaqueBody ||= OPAQUE_DEFINITION.test(cell.value);
      return { cell, language, ...part };
    }
    if (language === "python") return { cell, language, ...pythonPart(cell, hasFolder ? scripts : undefined, lineEnd) };
    const looksLikeCode = language === "other" && /^\s*(DEFINE |# Script Name:)/.test(cell.value);
    return { cell, language, ...commentPart(cell), warning: looksLikeCode ? NEVER_DEPLOYED : undefined };
  });
  const warnings = parts.flatMap(({ warning }, index) => (warning ? [`Cell ${index + 1} ${warning}.`] : []));
  const series = freeSeries(parts.map(({ body }) => body));
  const blocks = parts.map(({ cell, language, words, implied, isEscaped, body }) => {
    if (isBare) return language === "lot" ? asLines(withoutBlankEdges(body), lineEnd) : "";
    const marker = renderLotMarker(series, { words, isEscaped, properties: propertiesOf(cell, implied) });
    return marker + lineEnd + asLines(body, lineEnd);
  });
  return { text: blocks.filter((block) => block !== "").join(lineEnd), scripts: scripts.texts, warnings };
}

function codePart({ value }: CellRecord, followsOpaqueBody: boolean): Part {
  const isEscaped = !isStorableCode(value);
  const { text, isMuted, reason } = isEscaped
    ? { text: mute(escapeText(value)), isMuted: true, reason: "holds characters that a text file cannot" }
    : isolateCode(value, followsOpaqueBody);
  const words = isMuted ? ["lot", "muted"] : [];
  const warning = reason && `${reason}. The .lot file has lines of it behind \`-- !!\`, and does not deploy those`;
  return { words, implied: LOT_CODE, isEscaped, body: text, warning };
}

/**
 * Whether code can be stored as it is. Escaping it would change its meaning, so that is only for characters that cannot
 * be read back.
 */
function isStorableCode(code: string): boolean {
  return !code.endsWith("\r") && !code.startsWith("\ufeff") && !needsEscapes(code.replace(/[\r\ufeff]/g, "\n"));
}

function pythonPart(cell: CellRecord, scripts: ScriptFiles | undefined, fileLineEnd: LineEnd): Part {
  const header = findScriptHeader(cell.value);
  const name = header?.name ?? cell.scriptName;
  const inComments = (why: string): Part => ({
    ...commentPart(cell),
    warning: /^\s*[^\s#]/m.test(cell.value) ? `is Python ${why}, so the result does not deploy it` : undefined,
  });
  if (typeof name !== "string" || !isScriptName(name)) return inComments("with no valid `# Script Name:`");
  if (!isStorableCode(cell.value)) return inComments("with characters that a text file cannot hold");
  if (!scripts) return inComments("and needs a file of its own");
  const lineEnd = cell.value.includes("\n") ? lineEndOf(cell.value) : fileLineEnd;
  const fileName = scripts.add(name, (header ? "" : `# Script Name: ${name}${lineEnd}`) + cell.value + lineEnd);
  const words = ["python", fileName, ...(header ? [] : ["added-header"])];
  return { words, implied: PYTHON_CODE, isEscaped: false, body: "" };
}

function commentPart(cell: CellRecord): Part {
  const isEscaped = needsEscapes(cell.value, MEANINGFUL_IN_COMMENT);
  const text = isEscaped ? escapeText(cell.value, MEANINGFUL_IN_COMMENT) : cell.value;
  const lines = text === "" ? [] : text.split("\n");
  const body = lines.map((line) => (line === "" || line === "\r" ? `--${line}` : `-- ${line}`)).join("\n");
  if (languageOf(cell) === "markdown") return { words: ["markdown"], implied: PROSE, isEscaped, body };
  const language = languageTagOf(cell);
  return { words: ["code", language], implied: { kind: CODE_KIND, language }, isEscaped, body };
}

/** The number to put in the cell markers so that no line of code looks like one; empty if none is needed. */
function freeSeries(bodies: readonly string[]): string {
  const taken = new Set(bodies.flatMap((body) => body.split("\n").flatMap((line) => lotMarkerOf(line)?.series ?? [])));
  let series = "";
  for (let count = 2; taken.has(series); count++) series = String(count);
  return series;
}

/** Gives each script a file name of its own, also where two names differ only in letter case. */
class ScriptFiles {
  readonly texts = new Map<string, string>();
  readonly #counts = new Map<string, number>();

  add(name: string, text: string): string {
    if (this.texts.get(`${name}.py`) === text) return `${name}.py`;
    const count = (this.#counts.get(name.toLowerCase()) ?? 0) + 1;
    const fileName = count === 1 ? `${name}.py` : `${name}.${count}.py`;
    this.#counts.set(name.toLowerCase(), count);
    this.texts.set(fileName, text);
    return fileName;
  }
}
