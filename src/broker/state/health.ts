// The run-time state that broker 2.x reports: pending definitions, the health of routes, and the errors of actions.
import { isRecord, jsonOrNothing } from "../../source/data/json-text.js";
import { aboutName, isSendableName } from "../protocol/command.js";
import { fieldOf, asArray, textField } from "../protocol/lenient-json.js";
import { actionErrorTopic, routeStatusTopic } from "../protocol/topics.js";
import type { BrokerSession } from "../session.js";

export interface RouteHealth {
  /** `Green`, `Yellow` or `Red`. */
  readonly health?: string;
  readonly connection?: string;
  readonly detail?: string;
}

export interface ActionError {
  readonly error: string;
  readonly timestamp?: string;
  readonly topic?: string;
}

/** Those of `names` that wait for a missing dependency, each with what the broker says it waits for. */
export async function pendingAmong(session: BrokerSession, names: readonly string[]): Promise<Map<string, string>> {
  const pending = new Map<string, string>();
  if (session.dialect === "text" || names.length === 0) return pending;
  const reply = await session.send({ verb: "-getPendingStatus" });
  if (reply.verdict !== "success") return pending;
  const wanted = new Set(names);
  // The reply's shape is not documented. An entry may be a name, an object with a name, or a value keyed by the name.
  const visit = (value: unknown): void => {
    const name =
      typeof value === "string" ? value : textField(value, "name", "entityName", "entity", "action", "model");
    if (name !== undefined) {
      if (wanted.has(name)) pending.set(name, session.redact(detailsOf(value, name)));
      return;
    }
    asArray(value).forEach(visit);
    for (const [key, inner] of Object.entries(isRecord(value) ? value : {})) {
      if (wanted.has(key)) pending.set(key, session.redact(detailsOf(inner, key)));
      else if (typeof inner === "object") visit(inner);
    }
  };
  visit(reply.data);
  return pending;
}

function detailsOf(value: unknown, name: string): string {
  if (typeof value === "string") return value === name ? "" : value;
  const parts = isRecord(value)
    ? Object.entries(value).flatMap(([key, inner]) => (/^(?:type|kind|entityType)$/i.test(key) ? [] : [inner]))
    : asArray(value);
  return parts
    .map((part) => detailsOf(part, name))
    .filter((text) => text !== "")
    .join(", ");
}

/**
 * The health of each route, from a status that it published after `since` on the mirror's clock, or else by asking the
 * broker.
 */
export async function healthOfRoutes(
  session: BrokerSession,
  names: readonly string[],
  since: number,
): Promise<Map<string, RouteHealth>> {
  const found = new Map<string, RouteHealth>();
  let canAsk = session.dialect !== "text";
  for (const name of names) {
    const published = (): RouteHealth | undefined => {
      const status = session.mirror.payloads.get(routeStatusTopic(name));
      return status && status.time > since ? healthIn(session, jsonOrNothing(status.payload)) : undefined;
    };
    let health = published();
    if (!health && canAsk && isSendableName(name)) {
      const { verdict, message, data } = await session.send(aboutName("-checkRouteConnection", name));
      canAsk = verdict !== "unsupported" && verdict !== "unanswered";
      health = healthIn(session, fieldOf(data, "runtime") ?? data) ?? published();
      if (verdict === "failure") health = { ...health, detail: health?.detail ?? session.redact(message) };
    }
    if (health) found.set(name, health);
  }
  return found;
}

function healthIn(session: BrokerSession, status: unknown): RouteHealth | undefined {
  const [health, connection] = [textField(status, "health"), textField(status, "connection")];
  const detail = textField(status, "lastErrorMessage", "warning");
  return (health ?? connection) ? { health, connection, detail: detail && session.redact(detail) } : undefined;
}

export function renderHealth({ health, connection, detail }: RouteHealth): string {
  const state = [health, connection].filter(Boolean).join(", ").toLowerCase() || "not connected";
  return detail ? `${state}: ${detail}` : state;
}

/**
 * The raw payload of an action's last error. Compare it whole to find a new error: its timestamp is by the broker's
 * clock.
 */
export function errorPayloadOf(session: BrokerSession, action: string): string {
  return session.mirror.payloads.get(actionErrorTopic(action))?.payload ?? "";
}

export function lastErrorOf(session: BrokerSession, action: string): ActionError | undefined {
  const payload = errorPayloadOf(session, action);
  if (payload === "") return undefined;
  const report = jsonOrNothing(payload);
  return {
    error: session.redact(textField(report, "error") ?? payload),
    timestamp: textField(report, "timestamp"),
    topic: textField(fieldOf(report, "trigger"), "topic"),
  };
}
