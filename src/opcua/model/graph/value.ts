import type { TextEntry } from "../document/document.js";
import type { EnumItem, UaField, UaName, UaNodeId } from "./graph.js";

export interface UaText {
  readonly text: string;
  readonly locale?: string;
}

export interface Unit {
  readonly kind: "unit";
  readonly namespaceUri: string;
  readonly unitId: number;
  readonly symbol: UaText;
  readonly description: UaText;
}

export type Scalar =
  /** A number, boolean, string, date, Guid or ByteString, as XML Schema spells it. */
  | { readonly kind: "plain"; readonly text: string }
  | { readonly kind: "text"; readonly text: UaText }
  | { readonly kind: "name"; readonly name: UaName }
  | { readonly kind: "nodeId"; readonly id: UaNodeId }
  | { readonly kind: "range"; readonly low: number; readonly high: number }
  | { readonly kind: "argument"; readonly argument: UaField }
  | { readonly kind: "enumValue"; readonly item: EnumItem }
  | Unit;

export interface UaValue {
  /** The built-in type on the wire: `Double`, `LocalizedText`, `ExtensionObject`. */
  readonly type: string;
  readonly isArray: boolean;
  readonly items: readonly Scalar[];
}

export function scalarValue(type: string, item: Scalar): UaValue {
  return { type, isArray: false, items: [item] };
}

export function localizedTextOf(entry: TextEntry | undefined): UaText | undefined {
  if (entry === undefined) return undefined;
  return typeof entry === "string" ? { text: entry } : { text: entry.text, locale: entry.locale };
}

/** XML Schema's spelling of a floating-point number. */
export function renderFloat(value: number): string {
  return String(value).replace("Infinity", "INF");
}
