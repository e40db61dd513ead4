// The topics that a route's events, tags and mappings write and listen to.
import { booleanOf, settingOf, textOf } from "../../syntax/tree/settings.js";
import type { Block, Route } from "../../syntax/tree/tree.js";
import { blocksOfType, isDatabaseRoute, isDeviceRoute, routeTypeOf } from "../routes/route-types.js";
import { tagsOf } from "../routes/tags.js";
import type { TopicPart, TopicVia, UseSite } from "./topic-use.js";

export function routeSitesOf(route: Route): UseSite[] {
  const family = routeTypeOf(route)?.family;
  const events = blocksOfType(route, "EVENT").flatMap((event) => eventSites(route, event, false));
  if (family === "device") return [...events, ...deviceSites(route)];
  if (family === "server") return [...events, ...serverSites(route)];
  if (family === "bridge") return [...events, ...bridgeSites(route)];
  // Before 2.x a mapping could stand in for an event, and an unknown type may have tags.
  const mappings = blocksOfType(route, "MAPPING").filter(({ blocks }) => blocks.length === 0);
  const tags = deviceSites(route).map((site) => ({ ...site, isInferred: true }));
  return [...events, ...mappings.flatMap((mapping) => eventSites(route, mapping, true)), ...tags];
}

function eventSites(route: Route, event: Block, isInferred: boolean): UseSite[] {
  // Kafka's events have a direction, and then one of their two topics is not on this broker.
  const direction = routeTypeOf(route)?.name === "KAFKA" ? directionOf(event) : undefined;
  const isKnownToPublish = isDatabaseRoute(route) || isDeviceRoute(route);
  return [
    ...(direction === "in" ? [] : siteOf(event, "SOURCE_TOPIC", "event-source", isInferred)),
    ...(direction === "out"
      ? []
      : siteOf(event, "DESTINATION_TOPIC", "event-destination", isInferred || !isKnownToPublish)),
    ...siteOf(event, "REPLY_TOPIC", "event-reply", true),
  ];
}

function deviceSites(route: Route): UseSite[] {
  return tagsOf(route).flatMap(({ tag, mapping, name, isWritable }) => {
    const writable = settingOf(tag, "WRITABLE");
    const mayBeWritable = writable !== undefined && booleanOf(writable.value) !== false;
    const writes = mayBeWritable ? siteOf(tag, "DESTINATION_TOPIC", "tag-write", !isWritable) : [];
    return [...valueSite(tag, mapping, name, "tag-value", false), ...writes];
  });
}

/** A server serves what is published on a tag's topic, and publishes what a client writes to the tag. */
function serverSites(route: Route): UseSite[] {
  const writesBack = routeTypeOf(route)?.name === "OPCUA_SERVER";
  return tagsOf(route).flatMap(({ tag, mapping, name, isWritable }) => {
    const served = valueSite(tag, mapping, name, "server-value", true);
    if (!isWritable) return served;
    const written = writesBack
      ? valueSite(tag, mapping, name, "server-write", true)
      : siteOf(tag, "DESTINATION_TOPIC", "server-write", true);
    return [...served, ...written];
  });
}

function bridgeSites(route: Route): UseSite[] {
  const isSelf = (side: string): boolean =>
    blocksOfType(route, side).some((block) => textOf(settingOf(block, "BROKER")?.value) === "SELF");
  const isReversed = isSelf("DESTINATION_CONFIG") && !isSelf("SOURCE_CONFIG");
  const [localKey, inward] = isReversed ? ["DESTINATION_TOPIC", "out"] : ["SOURCE_TOPIC", "in"];
  return blocksOfType(route, "MAPPING").flatMap((mapping) => {
    const direction = directionOf(mapping);
    if (direction === inward) return siteOf(mapping, localKey, "bridge-in", isReversed);
    const back = direction === "in" || direction === "out" ? [] : siteOf(mapping, localKey, "bridge-in", true);
    return [...siteOf(mapping, localKey, "bridge-out", isReversed), ...back];
  });
}

function directionOf(block: Block): string | undefined {
  return textOf(settingOf(block, "DIRECTION")?.value)?.toLowerCase();
}

function valueSite(tag: Block, mapping: Block, name: string, via: TopicVia, isInferred: boolean): UseSite[] {
  if (settingOf(tag, "SOURCE_TOPIC")) return siteOf(tag, "SOURCE_TOPIC", via, isInferred);
  const suffix: TopicPart = { kind: "name", text: `/${name}` };
  return siteOf(mapping, "SOURCE_TOPIC", via, isInferred).map((site) => ({
    ...site,
    parts: [...site.parts, suffix],
    block: tag,
  }));
}

function siteOf(block: Block, key: string, via: TopicVia, isInferred: boolean): UseSite[] {
  const value = settingOf(block, key)?.value;
  if (!value) return [];
  if (value.kind === "string")
    return [{ via, span: value.span, parts: [{ kind: "literal", literal: value }], block, isInferred }];
  const label = value.kind === "get-env" ? `env.${value.name.text.replace(/\W/g, "_")}` : "value";
  return [{ via, span: value.span, parts: [{ kind: "unknown", label, isPath: true }], block, isInferred: true }];
}
