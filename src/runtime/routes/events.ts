// What a route would send for a message: an event's query, or a bridge's copy. Nothing here connects anywhere.
import { routeTypeOf } from "../../project/routes/route-types.js";
import { settingOf } from "../../syntax/tree/settings.js";
import type { Block, Route } from "../../syntax/tree/tree.js";
import type { Run } from "../run.js";
import { fillWildcards } from "../topics.js";
import { fillPlaceholders, fillSql, type EventInput } from "./placeholders.js";
import { evaluateSetting, valueText } from "./settings.js";

const FILLED_KEYS = ["QUERY", "METHOD", "ENDPOINT", "BODY", "RECIPIENT", "SUBJECT"];

export function runEvent(route: Route, event: Block, input: EventInput, run: Run): void {
  run.step(event);
  const type = routeTypeOf(route);
  const [owner, name] = [route.name.text, event.name?.text ?? ""];
  const destination = evaluateSetting(event, "DESTINATION_TOPIC", run);
  const topic = destination && fillPlaceholders(destination, input, run);
  if (type?.name === "KAFKA") {
    run.send({ kind: "forward", owner, name, fields: { topic: topic ?? "", payload: input.payload } });
    return;
  }
  const fields: Record<string, string> = {};
  for (const key of FILLED_KEYS) {
    const fill = key === "QUERY" && type?.family === "sql" ? fillSql : fillPlaceholders;
    const template = evaluateSetting(event, key, run);
    if (template !== undefined) fields[key.toLowerCase()] = fill(template, input, run);
  }
  const headers = settingOf(event, "HEADERS")?.value;
  if (headers?.kind === "list") {
    const entries = headers.entries.map((each) => [
      each.name.text,
      fillPlaceholders(valueText(each.value, run), input, run),
    ]);
    fields.headers = JSON.stringify(Object.fromEntries(entries));
  }
  if (fields.query === undefined && fields.body === undefined) fields.payload = input.payload;

  const isAwaited = topic !== undefined && run.broker.topics.hasSubscriber(fillWildcards(topic, run.matches));
  const answer = run.trySend({ kind: "query", owner, name, fields, isAwaited });
  if (answer.kind === "failed") {
    if (topic !== undefined && type?.name === "REST_API") publishRestFailure(topic, answer.message, run);
    run.fail(answer.message);
  }
  if (topic === undefined) return;
  if (answer.kind === "text") run.publishIfAllowed(run.slotFor(topic), answer.text);
  if (answer.kind === "unasked") run.notice("unanswered-event");
}

/** A request that fails still answers on the event's destination, as seen on broker 2.22.0. */
function publishRestFailure(topic: string, message: string, run: Run): void {
  const statusCode = Number(/^\s*\d+/.exec(message)?.[0] ?? 500);
  run.notice("rest-failure");
  run.publishIfAllowed(run.slotFor(topic), JSON.stringify({ success: false, statusCode }));
}

/** Sends a message over a bridge's mapping, from a topic that matches the filter `from` to the matching topic under `to`. */
export function forward(route: Route, mapping: Block, { from, to }: Direction, input: EventInput, run: Run): void {
  run.step(mapping);
  const tail = from.endsWith("#") ? input.topic.split("/").slice(from.split("/").length - 1) : [];
  const levels = fillWildcards(to, run.matches).split("/");
  const topic = levels.flatMap((level) => (level === "#" ? tail : level)).join("/");
  const fields = { topic, payload: input.payload };
  run.send({ kind: "forward", owner: route.name.text, name: mapping.name?.text ?? "", fields });
}

interface Direction {
  readonly from: string;
  readonly to: string;
}

/** The way in which a mapping carries this broker's messages out; undefined if it carries none. */
export function outboundOf(route: Route, mapping: Block, run: Run): Direction | undefined {
  const source = evaluateSetting(mapping, "SOURCE_TOPIC", run);
  if (source === undefined) return undefined;
  const destination = evaluateSetting(mapping, "DESTINATION_TOPIC", run) ?? source;
  const direction = evaluateSetting(mapping, "DIRECTION", run)?.toLowerCase();
  const isSelf = (side: string): boolean =>
    route.blocks.some((block) => block.type.text === side && evaluateSetting(block, "BROKER", run) === "SELF");
  if (isSelf("DESTINATION_CONFIG") && !isSelf("SOURCE_CONFIG")) {
    return direction === "out" ? undefined : { from: destination, to: source };
  }
  return direction === "in" ? undefined : { from: source, to: destination };
}
