// Subscribes a route to the topics of its events, mappings and tags, and starts its timers.
import { blocksOfType, routeTypeOf } from "../../project/routes/route-types.js";
import { tagsOf } from "../../project/routes/tags.js";
import { settingOf } from "../../syntax/tree/settings.js";
import type { Block, Route } from "../../syntax/tree/tree.js";
import type { Attachment } from "../attachment.js";
import type { Execute } from "../compile/scope.js";
import { withErrorHandler } from "../compile/statements/error-handling.js";
import { compileErrorHandler } from "../compile/statements/statement.js";
import type { Run } from "../run.js";
import { intervalSchedule } from "../schedules.js";
import { asString } from "../values/value.js";
import { forward, outboundOf, runEvent } from "./events.js";
import type { EventInput } from "./placeholders.js";
import { evaluateSetting } from "./settings.js";
import { readTopicOf, writeTag } from "./tags.js";

export function attachRoute(route: Route, attachment: Attachment): void {
  const { run: setup } = attachment;
  const type = routeTypeOf(route);
  const handler = (block: Block, act: (input: EventInput, run: Run) => void): Execute => {
    const body: Execute = (run) => {
      act({ topic: run.message?.topic ?? "", payload: asString(run.message?.payload) }, run);
      return undefined;
    };
    return withErrorHandler(body, compileErrorHandler(block) ?? compileErrorHandler(route));
  };

  for (const event of blocksOfType(route, "EVENT")) {
    setup.currentSpan = event.span;
    // Such an event's source is a Kafka topic, and nothing here reads those.
    if (type?.name === "KAFKA" && evaluateSetting(event, "DIRECTION", setup)?.toLowerCase() === "in") continue;
    const body = handler(event, runEvent.bind(undefined, route, event));
    const [filter, interval] = [evaluateSetting(event, "SOURCE_TOPIC", setup), settingOf(event, "EVERY")?.value];
    if (interval && !settingOf(event, "DESTINATION_TOPIC")) {
      setup.fail("An event with `EVERY` needs a `DESTINATION_TOPIC`, or a broker fails to load the route.");
    }
    if (filter !== undefined) attachment.onMessage(filter, body);
    if (interval?.kind === "interval") attachment.onSchedule(intervalSchedule(interval, setup), body);
  }

  for (const tag of tagsOf(route)) {
    setup.currentSpan = tag.tag.span;
    const listensOn = (): string | undefined => {
      if (type?.family === "server") return readTopicOf(tag, setup);
      return tag.isWritable ? evaluateSetting(tag.tag, "DESTINATION_TOPIC", setup) : undefined;
    };
    const filter = listensOn();
    if (filter === undefined) continue;
    attachment.onMessage(filter, (run) => {
      writeTag(route, tag, asString(run.message?.payload), run);
    });
  }

  if (type?.family === "device" || type?.family === "server") return;
  for (const mapping of blocksOfType(route, "MAPPING")) {
    setup.currentSpan = mapping.span;
    const direction = mapping.blocks.length === 0 ? outboundOf(route, mapping, setup) : undefined;
    if (!direction) continue;
    // Before 2.x, e-mail and storage routes had mappings in the place of events.
    const act =
      type?.family === "bridge"
        ? forward.bind(undefined, route, mapping, direction)
        : runEvent.bind(undefined, route, mapping);
    attachment.onMessage(direction.from, handler(mapping, act));
  }
}
