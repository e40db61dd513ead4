import { distance } from "fastest-levenshtein";
import { lot } from "../../src/base/dedent.js";
import { isNearMiss } from "../../src/base/near-miss.js";
import { asCode, listed } from "../../src/base/text.js";
import { brokerDoes } from "../../src/language/broker-versions.js";
import { blocksOfType, ROUTE_TYPES, routeTypeOf, type RouteType } from "../../src/project/routes/route-types.js";
import { breachesOf } from "../../src/project/routes/schema-breaches.js";
import { settingOf, textOf } from "../../src/syntax/tree/settings.js";
import type { Route } from "../../src/syntax/tree/tree.js";
import { defineRule, type Finding } from "../define-rule.js";
import { ofKind } from "../queries/nodes.js";

export default defineRule({
  id: "route-config",
  severity: "error",
  summary: "A route lacks a block or a key that its type needs, or its type or a block is misspelled.",
  why: "The broker refuses the route, or loads one that does nothing. A missing key and a doubtful type or block are warnings. A type that resembles no known one is not reported, since new types appear often.",
  needsContext: true,
  examples: { bad: routeWithBlock("MONGODB_CONFIG"), good: routeWithBlock("SQL_CONFIG") },
  check({ definitions, project, report }) {
    for (const route of ofKind(definitions, "route")) {
      const type = routeTypeOf(route);
      if (!type) {
        misspelledType(route).forEach(report);
      } else if (type.name === "AGENT" && brokerDoes("have-agent-routes", project.settings.brokerVersion) === false) {
        const message = "Broker 2.21 and later have no route type `AGENT`.";
        report({ span: route.type.span, message, help: "Use an `LLM` route and `DEFINE AGENT`.", severity: "warning" });
      } else {
        [
          ...missingBlocks(route, type),
          ...misspelledBlocks(route, type),
          ...bridgeMappings(route, type),
          ...missingKeys(route, type),
        ].forEach(report);
      }
      ignoredCapacity(route).forEach(report);
    }
  },
});

function misspelledType({ type }: Route): Finding[] {
  const written = type.text.toUpperCase();
  const [closest] = ROUTE_TYPES.flatMap((known) => [
    ...known.mistakenNames.map((name) => ({ name: known.name, edits: name === written ? 0 : Infinity })),
    ...[known.name, ...known.aliases].map((name) => ({ name, edits: distance(written, name) })),
  ])
    // Among short names, a replaced letter leads to another protocol: TCP is not a typo for MCP, but MPC is.
    .filter(
      ({ name, edits }) => edits <= Math.min(2, Math.max(0, name.length - 3)) || isShuffledOrLonger(written, name),
    )
    .sort((a, b) => a.edits - b.edits);
  if (!closest) return [];
  return [
    {
      span: type.span,
      message: `\`${type.text}\` is not a known route type.`,
      help: `Did you mean \`${closest.name}\`?`,
      severity: "warning",
    },
  ];
}

function isShuffledOrLonger(written: string, name: string): boolean {
  const keepsLetters = written.length >= name.length && name.split("").every((letter) => written.includes(letter));
  return name.length >= 3 && keepsLetters && isNearMiss(written, name);
}

function missingBlocks(route: Route, type: RouteType): Finding[] {
  const missing = type.configBlocks.filter((name) => blocksOfType(route, name).length === 0);
  if (missing.length === 0) return [];
  const foreign = route.blocks.find(
    ({ type: { text } }) =>
      !type.blocks.has(text) && ROUTE_TYPES.some(({ configBlocks }) => configBlocks.includes(text)),
  );
  const needed = listed(asCode(missing.map((name) => `ADD ${name}`)));
  if (foreign) {
    return [
      {
        span: foreign.type.span,
        message: `\`${foreign.type.text}\` does not configure a route of type \`${route.type.text}\`.`,
        help: `Write ${needed}.`,
      },
    ];
  }
  return [
    {
      span: route.name.span,
      message: `\`${route.name.text}\` has no ${listed(asCode(missing), "or")} block.`,
      help: `A route of type \`${route.type.text}\` needs ${needed}.`,
    },
  ];
}

/** A config block is left to the finding that it is missing. */
function misspelledBlocks(route: Route, type: RouteType): Finding[] {
  return route.blocks.flatMap(({ type: { text, span } }) => {
    const meant = type.blocks.has(text) ? undefined : [...type.blocks.keys()].find((name) => isNearMiss(text, name));
    if (meant === undefined || type.configBlocks.includes(meant)) return [];
    const message = `\`${text}\` is not a known block of a route of type \`${route.type.text}\`.`;
    return [{ span, message, help: `Did you mean \`${meant}\`?`, severity: "warning" }];
  });
}

function bridgeMappings(route: Route, type: RouteType): Finding[] {
  if (type.family !== "bridge") return [];
  const mappings = blocksOfType(route, "MAPPING");
  if (mappings.length === 0) {
    const help = "Add an `ADD MAPPING` block with a `SOURCE_TOPIC` and a `DESTINATION_TOPIC`.";
    return [{ span: route.name.span, message: `\`${route.name.text}\` has no mapping, so it forwards nothing.`, help }];
  }
  return mappings
    .flatMap((mapping) => breachesOf(route, mapping).outOfRange)
    .map(({ setting, allowed }) => ({
      span: setting.value.span,
      message: `\`${textOf(setting.value) ?? ""}\` is not a \`${setting.key.text}\`.`,
      help: `Write ${listed(asCode(allowed.enum ?? []), "or")}.`,
    }));
}

function missingKeys(route: Route, type: RouteType): Finding[] {
  // The rule `opcua-config` knows more of that block.
  const blocks = route.blocks.filter(
    ({ type: { text } }) => type.configBlocks.includes(text) && text !== "OPCUA_CONFIG",
  );
  return blocks.flatMap((block) => {
    const keys = breachesOf(route, block).missing.map(([usual]) => usual);
    if (keys.length === 0) return [];
    const help = `Add ${listed(asCode(keys.map((key) => `WITH ${key} …`)))}.`;
    return [
      {
        span: block.type.span,
        message: `\`${block.type.text}\` lacks ${listed(asCode(keys))}.`,
        help,
        severity: "warning",
      },
    ];
  });
}

function ignoredCapacity(route: Route): Finding[] {
  return route.blocks.flatMap((block) => {
    const capacity = settingOf(block, "OVERLOAD_CAPACITY");
    if (!capacity || textOf(settingOf(block, "OVERLOAD_POLICY")?.value)?.toLowerCase() !== "lossless") return [];
    const help = "Remove it, or choose the policy `balanced` or `realtime`.";
    return [
      {
        span: capacity.span,
        message: "A lossless route has no capacity: the broker logs an error and ignores this.",
        help,
      },
    ];
  });
}

function routeWithBlock(block: string): string {
  return lot`
    DEFINE ROUTE KilnHistory WITH TYPE POSTGRESQL
        ADD ${block}
            WITH SERVER "db.example"
            WITH DATABASE "kiln"`;
}
