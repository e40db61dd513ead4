// One line of a trace, as the live sandbox and a failed test show it.
import type { ChalkInstance } from "chalk";
import { MASK, maskSecrets } from "../base/secrets.js";
import { counted, printable } from "../base/text.js";
import type { Request } from "../runtime/host.js";
import type { Payload } from "../runtime/values/value.js";

export type Happening =
  | {
      readonly kind: "in" | "out" | "keep";
      readonly topic: string;
      readonly payload: Payload;
      readonly retain?: boolean;
    }
  | { readonly kind: "request"; readonly request: Request }
  | { readonly kind: "run" | "error" | "denied" | "note" | "print" | "load"; readonly text: string };

const LONGEST_TEXT = 400;

/** `secrets` are the values to hide, wherever an action has put them. */
export function renderHappening(happening: Happening, secrets: Iterable<string>, style?: ChalkInstance): string {
  const label = happening.kind === "request" ? happening.request.kind : happening.kind;
  const text = oneLine(withoutSecrets(textOf(happening), secrets));
  const colours = {
    in: style?.cyan,
    out: style?.green,
    error: style?.red.bold,
    note: style?.yellow,
    denied: style?.yellow,
  };
  const colour = label in colours ? colours[label as keyof typeof colours] : style?.dim;
  return `${colour?.(label.padEnd(7)) ?? label.padEnd(7)} ${text}`;
}

export function withoutSecrets(text: string, secrets: Iterable<string>): string {
  return maskSecrets(hideValues(text, secrets, () => MASK));
}

/** Also where JSON, SQL or a URL has escaped one. A very short one is hidden only as a whole word. */
export function hideValues(text: string, secrets: Iterable<string>, maskOf: (found: string) => string): string {
  const spellings = [...secrets]
    .flatMap((secret) => [
      secret,
      JSON.stringify(secret).slice(1, -1),
      secret.replaceAll("'", "''"),
      encodeURIComponent(Buffer.from(secret).toString()),
    ])
    .filter((spelling) => spelling !== "" && text.includes(spelling))
    .sort((a, b) => b.length - a.length);
  return spellings.reduce(
    (rest, spelling) =>
      rest.replaceAll(/^\w{1,3}$/.test(spelling) ? new RegExp(`\\b${spelling}\\b`, "g") : spelling, maskOf),
    text,
  );
}

export function renderPayload(payload: Payload): string {
  if (typeof payload !== "string") return `(${counted(payload.length, "byte")})`;
  return payload === "" || payload !== payload.trim() ? JSON.stringify(payload) : payload;
}

function textOf(happening: Happening): string {
  if ("text" in happening) return happening.text;
  if ("topic" in happening) {
    return `${happening.topic}  ${renderPayload(happening.payload)}${happening.retain ? "  (retained)" : ""}`;
  }
  const { owner, name, fields } = happening.request;
  return [`${owner}.${name}`, ...Object.values(fields)].join("  ");
}

function oneLine(text: string): string {
  const cut = text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text;
  return printable(cut.replace(/\r?\n\s*/g, " "));
}
