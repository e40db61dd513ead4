// The comments that mark cell borders in a `.lot` file made from a notebook.
import { parseLabel, renderLabel, type CellLabel } from "./cell-label.js";

export type LotMarker = {
  /** Digits after `%%`, which set a file's markers apart from look-alikes in its code. Nearly always empty. */
  readonly series: string;
  readonly label: CellLabel;
} & (
  | /** `isMuted`: some of its lines are commented out with `MUTE`. */
    { readonly role: "lot"; readonly isMuted: boolean }
    /** `hasAddedHeader`: the file's first line is a header that the cell does not have. */
  | { readonly role: "script"; readonly fileName: string; readonly hasAddedHeader: boolean }
  /** A cell whose text follows as `--` comments. */
  | { readonly role: "prose" }
  | { readonly role: "quoted-code"; readonly language: string }
);

/** Starts a line of a LoT cell that would otherwise change the meaning of the cells around it. */
export const MUTE = "-- !! ";

const MARKER = /^-- %%(\d*)(?:[ \t]+([^\n]*))?$/;

/** Undefined for any other line, such as the comment `-- %% Pumps`. */
export function lotMarkerOf(line: string): LotMarker | undefined {
  if (!line.startsWith("-- %%")) return undefined;
  const [, series, text = ""] = MARKER.exec(line.trimEnd()) ?? [];
  const label = parseLabel(text);
  if (series === undefined || !label) return undefined;
  const words = label.words.join(" ");
  if (/^(lot( muted)?)?$/.test(words)) return { series, label, role: "lot", isMuted: words === "lot muted" };
  if (words === "markdown") return { series, label, role: "prose" };
  const [, language] = /^code (\S+)$/.exec(words) ?? [];
  if (language !== undefined) return { series, label, role: "quoted-code", language };
  const [, fileName, added] = /^python (\w[\w.-]*\.py)( added-header)?$/i.exec(words) ?? [];
  if (fileName === undefined) return undefined;
  return { series, label, role: "script", fileName, hasAddedHeader: added !== undefined };
}

export function renderLotMarker(series: string, label: CellLabel): string {
  return `-- %%${series} ${renderLabel(label)}`.trimEnd();
}
