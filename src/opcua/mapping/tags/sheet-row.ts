import type { MappedTag } from "./tag.js";

export interface SheetRow {
  readonly line: number;
  /** A NodeId or a browse path. Empty if the row has other cells only. */
  readonly node: string;
  /** `node` with the trailing spaces of its cell. They are a typo in most lists, but part of the name in some. */
  readonly paddedNode?: string;
  readonly path?: string;
  readonly name?: string;
  readonly topic?: string;
  readonly unit?: string;
  readonly description?: string;
  /** Only a vendor's list has it. */
  readonly declared?: DeclaredTag;
}

/** What a vendor's list says of a tag. */
export interface DeclaredTag extends Pick<MappedTag, "path" | "canWrite"> {
  /** Its type, or the reason why the row gives none. */
  readonly shape: Pick<MappedTag, "dataType" | "isArray"> | string;
  /** The reason why it is no tag, whatever a server says. */
  readonly leftOut?: string;
}

/** A title or a keyword in lower case, with only its letters and digits. */
export function normalizedWord(text: string): string {
  return text.toLowerCase().replace(/[^\p{L}\d]/gu, "");
}
