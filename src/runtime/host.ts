// The interface between the runtime and whatever runs it: a scenario or the sandbox.
import type { Span } from "../base/span.js";
import type { Definition, Qos, Spanned } from "../syntax/tree/tree.js";
import type { NoticeId } from "./notices.js";
import type { Payload } from "./values/value.js";

export interface Host {
  /** Milliseconds since 1970. */
  now(): number;
  /** From 0 up to 1. */
  random(): number;
  readonly env: Map<string, string>;
  readonly secrets: Map<string, string>;
  /** Takes all that would leave the broker, and answers what needs an answer. */
  send(request: OutboundRequest): Answer;
  readonly observer: Observer;
}

export interface Observer {
  onPublish(message: PublishedMessage): void;
  onFailure(failure: RunFailure): void;
  onNotice(id: NoticeId, place: CodeLocation): void;
  onKeep?(topic: string, payload: Payload): void;
  /** An action stored a secret, or an env value that is a credential. */
  onSecret?(value: string): void;
  /** `cause` is a message, or words such as `every 10s`. */
  onRun?(definition: Definition, cause: TopicMessage | string): void;
  /** A statement, a model's field, a rule's verdict or a route's block ran. */
  onStep?(definition: Definition, node: Spanned): void;
  /** Of a choice's branches, the one at `index` was taken. The last is its `ELSE`, written or not. */
  onBranch?(node: Spanned, index: number): void;
}

export interface TopicMessage {
  readonly topic: string;
  readonly payload: Payload;
  readonly retain: boolean;
  readonly qos: Qos;
}

export interface PublishedMessage extends TopicMessage {
  /** The definition and the line that published it; undefined for a client's message. */
  readonly from: Definition | undefined;
  readonly span: Span | undefined;
  /** The message that started that run, if one did. */
  readonly cause: PublishedMessage | undefined;
}

export interface CodeLocation {
  readonly definition: Definition;
  readonly span: Span;
}

export interface RunFailure extends CodeLocation {
  /**
   * `error` is a run-time error, as a broker would have it. `python` is an exception in a script, after which the run
   * goes on. `declined` is something that cannot run here. `runaway` is an endless loop, or messages that set each other off without end.
   */
  readonly kind: "error" | "python" | "declined" | "runaway";
  readonly message: string;
}

export interface Client {
  readonly user: string;
  readonly clientId: string;
  readonly endpoint?: string;
  readonly isCleanSession?: boolean;
  readonly tags?: readonly string[];
  readonly groups?: readonly string[];
  readonly disconnectReason?: string;
  readonly subscription?: { readonly filter: string; readonly qos: number };
}

/**
 * | kind | `owner`.`name` | `fields` |
 * | --- | --- | --- |
 * | `query` | route.event | `query`, `method`, `endpoint`, `body`, `subject`, `recipient`, `headers`, `payload` |
 * | `write` | route.tag | `address`, `value` |
 * | `row` | route.table | `row`, unless an action stores it |
 * | `forward` | route.mapping | `topic`, `payload` |
 * | `python` | script.function | `args`, a JSON array, with BYTES as `{"$bytes": base64}` |
 * | `call` | route.tool, agent.execute, or route.model for `GET MODEL` | `args`, a JSON object |
 * | `status` | route.field, as in `Press.CONNECTED` | none |
 */
export interface OutboundRequest {
  readonly kind: "query" | "write" | "row" | "forward" | "python" | "call" | "status";
  readonly owner: string;
  readonly name: string;
  readonly fields: Readonly<Record<string, string>>;
  /** Whether some of the project's logic cannot run without an answer. */
  readonly isAwaited?: boolean;
}

export type Answer =
  /** `wasText` is false if a Python function returned something other than a `str`. */
  | { readonly kind: "text"; readonly text: string; readonly wasText?: boolean }
  /** It is known that nothing comes back. */
  | { readonly kind: "nothing" }
  /** No route is connected and no stub answers. */
  | { readonly kind: "unasked" }
  /** The other side failed, as with a Python exception. */
  | { readonly kind: "failed"; readonly message: string }
  /** It could not be asked, so the run cannot go on. */
  | { readonly kind: "unavailable"; readonly message: string };

/** The value of `DISCONNECTREASON`, as a broker words it. */
export function disconnectReasonOf(isClean: boolean): string {
  return isClean ? "Clean (NormalDisconnection)" : "NotClean";
}
