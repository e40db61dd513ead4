import { intervalMs } from "../../src/language/literals/schedule.js";
import { blocksOfType, isDeviceRoute } from "../../src/project/routes/route-types.js";
import { settingOf } from "../../src/syntax/tree/settings.js";
import { defineRule } from "../define-rule.js";
import { opcuaRoute } from "../examples.js";
import { ofKind } from "../queries/nodes.js";

export default defineRule<{ minMs: number }>({
  id: "fast-polling",
  severity: "warning",
  summary: "A mapping polls its device faster than the limit.",
  why: "Each poll takes time from the controller and the network, and every tag of the mapping may publish on each.",
  options: {
    minMs: { default: 100, description: "The shortest interval allowed, in milliseconds. AGENTS.md can set it." },
  },
  examples: { bad: opcuaRoute({ every: "20 MILLISECONDS" }), good: opcuaRoute({ every: "500 MILLISECONDS" }) },
  check({ definitions, options: { minMs }, report }) {
    for (const mapping of ofKind(definitions, "route")
      .filter(isDeviceRoute)
      .flatMap((route) => blocksOfType(route, "MAPPING"))) {
      const every = settingOf(mapping, "EVERY")?.value;
      if (every?.kind !== "interval") continue;
      const ms = intervalMs(every) ?? 0;
      if (ms <= 0 || ms >= minMs) continue;
      report({
        span: every.span,
        message: `\`${mapping.name?.text ?? ""}\` polls every ${ms} ms, faster than the limit of ${minMs} ms.`,
        help: `Write \`EVERY ${minMs} MILLISECONDS\` or slower. If the device is made for it, lower the option \`minMs\`.`,
      });
    }
  },
});
