// The events of a trace, which the sandbox prints as they happen and a failed test lists.
import type { ChalkInstance } from "chalk";
import { withoutSecrets } from "../base/secrets.js";
import { counted, printable } from "../base/text.js";
import type { OutboundRequest } from "./host.js";
import type { Payload } from "./values/value.js";

export type TraceEvent =
  | {
      readonly kind: "in" | "out" | "keep";
      readonly topic: string;
      readonly payload: Payload;
      readonly retain?: boolean;
    }
  | { readonly kind: "request"; readonly request: OutboundRequest }
  | { readonly kind: "run" | "error" | "denied" | "note" | "print" | "load"; readonly text: string };

const LONGEST_TEXT = 400;

/** `secrets` are the values to hide. */
export function renderTraceEvent(traceEvent: TraceEvent, secrets: Iterable<string>, style?: ChalkInstance): string {
  const label = traceEvent.kind === "request" ? traceEvent.request.kind : traceEvent.kind;
  const text = oneLine(withoutSecrets(textOf(traceEvent), secrets));
  const padded = label.padEnd(7);
  return `${style ? colourOf(traceEvent.kind, style)(padded) : padded} ${text}`;
}

function colourOf(kind: TraceEvent["kind"], style: ChalkInstance): ChalkInstance {
  if (kind === "in") return style.cyan;
  if (kind === "out") return style.green;
  if (kind === "error") return style.red.bold;
  return kind === "note" || kind === "denied" ? style.yellow : style.dim;
}

export function renderPayload(payload: Payload): string {
  if (typeof payload !== "string") return `(${counted(payload.length, "byte")})`;
  return payload === "" || payload !== payload.trim() ? JSON.stringify(payload) : payload;
}

function textOf(traceEvent: TraceEvent): string {
  if ("text" in traceEvent) return traceEvent.text;
  if ("topic" in traceEvent) {
    return `${traceEvent.topic}  ${renderPayload(traceEvent.payload)}${traceEvent.retain ? "  (retained)" : ""}`;
  }
  const { owner, name, fields } = traceEvent.request;
  return [`${owner}.${name}`, ...Object.values(fields)].join("  ");
}

function oneLine(text: string): string {
  const cut = text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text;
  return printable(cut.replace(/\r?\n\s*/g, " "));
}
