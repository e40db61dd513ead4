import { lot } from "../../src/base/dedent.js";
import { isNearMiss } from "../../src/base/near-miss.js";
import { asCode, listed } from "../../src/base/text.js";
import { brokerDoes } from "../../src/language/broker-versions.js";
import { missingKeysOf } from "../../src/project/routes/missing-keys.js";
import { blocksOfType, ROUTE_TYPES, routeTypeOf, type RouteType } from "../../src/project/routes/route-types.js";
import { settingOf, textOf } from "../../src/syntax/tree/settings.js";
import type { Route } from "../../src/syntax/tree/tree.js";
import { defineRule, type Finding } from "../define-rule.js";
import { ofKind } from "../queries/nodes.js";
import { meantTypeOf, nearestTypeOf } from "../queries/routes/nearest-type.js";
import { valueProblemsOf } from "../queries/routes/setting-values.js";

export default defineRule({
  id: "route-config",
  severity: "error",
  summary: "A route lacks a block or a key that its type needs, its type is not known, or a block is misspelled.",
  why: "The broker refuses the route, or loads one that does nothing. A missing key, an unknown type and a doubtful block are warnings. The types of broker 2.23 and later are not known, so there only a near miss of a type is reported.",
  needsContext: true,
  examples: { bad: routeWithBlock("MONGODB_CONFIG"), good: routeWithBlock("SQL_CONFIG") },
  check({ definitions, project, report }) {
    const { brokerVersion } = project.settings;
    for (const route of ofKind(definitions, "route")) {
      const type = routeTypeOf(route);
      if (!type) {
        unknownType(route, brokerVersion).forEach(report);
      } else if (type.name === "AGENT" && brokerDoes("have-agent-routes", brokerVersion) === false) {
        const message = "Broker 2.21 and later have no route type `AGENT`.";
        report({ span: route.type.span, message, help: "Use an `LLM` route and `DEFINE AGENT`.", severity: "warning" });
      } else {
        [
          ...missingBlocks(route, type),
          ...misspelledBlocks(route, type),
          ...bridgeMappings(route, type),
          ...missingKeys(route, type),
          ...undeclaredSerialLine(route, type, brokerVersion),
        ].forEach(report);
      }
      ignoredCapacity(route).forEach(report);
    }
  },
});

/** Never an error, since a type may have a name that is not documented. */
function unknownType(route: Route, version: string | undefined): Finding[] {
  const meant = meantTypeOf(route);
  if (meant === undefined && !brokerDoes("have-only-known-route-types", version)) return [];
  const nearest = meant ? `Did you mean \`${meant}\`?` : `The nearest known one is \`${nearestTypeOf(route)}\`.`;
  return [
    {
      span: route.type.span,
      message: `\`${route.type.text}\` is not a known route type.`,
      help: `${nearest} The command \`-listTemplates\` asks a broker for its own list.`,
      severity: "warning",
    },
  ];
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
  return valueProblemsOf(route).flatMap(({ block, finding, isOutOfRange }) =>
    block.type.text === "MAPPING" && isOutOfRange && finding ? finding : [],
  );
}

function missingKeys(route: Route, type: RouteType): Finding[] {
  // The rule `opcua-config` knows more of that block.
  const blocks = route.blocks.filter(
    ({ type: { text } }) => type.configBlocks.includes(text) && text !== "OPCUA_CONFIG",
  );
  return blocks.flatMap((block) => {
    const keys = missingKeysOf(route, block);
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

function undeclaredSerialLine(route: Route, type: RouteType, version: string | undefined): Finding[] {
  const isNeeded = type.name === "MODBUS_SERIAL" && brokerDoes("need-serial-connection-type", version);
  if (isNeeded === false) return [];
  return blocksOfType(route, "MODBUS_CONFIG")
    .filter((config) => !settingOf(config, "CONNECTION_TYPE"))
    .map((config) => ({
      span: config.type.span,
      message: "Without `CONNECTION_TYPE`, broker 2.22.0 and older take this route for one over TCP.",
      help: 'Add `WITH CONNECTION_TYPE "SERIAL"`.',
      severity: isNeeded ? "warning" : "info",
    }));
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
