import { lot } from "../../src/base/dedent.js";
import { unsafeFix } from "../../src/base/diagnostic.js";
import { replace } from "../../src/base/edit.js";
import { asCode, listed } from "../../src/base/text.js";
import { blockFactsOf } from "../../src/project/routes/route-types.js";
import { settingOf } from "../../src/syntax/tree/settings.js";
import type { Block, Name, Route } from "../../src/syntax/tree/tree.js";
import { blocksUnder } from "../../src/syntax/tree/walk.js";
import { defineRule, type Finding } from "../define-rule.js";
import { ofKind } from "../queries/nodes.js";
import { meantKeysOf } from "../queries/routes/meant-keys.js";

export default defineRule({
  id: "route-setting",
  severity: "warning",
  summary: "A setting of a route is repeated, misspelled, or has a key that is known to be wrong.",
  why: "The broker ignores such a key without a word: with `SECURITY_MODE`, an OPC UA link stays unsecured. Other unknown keys are only `unchecked`, since no list of keys is known to be complete.",
  fix: "unsafe",
  examples: { bad: routeWithKey("TIMEOUTS"), good: routeWithKey("TIMEOUT") },
  check({ definitions, report }) {
    for (const route of ofKind(definitions, "route")) {
      for (const block of blocksUnder(route.blocks)) {
        const seen = new Set<string>();
        for (const { key, entryName } of block.settings) {
          if (entryName || key.text === "SERVER_ENV") continue;
          const finding =
            seen.has(key.text) && !key.text.includes("HEADER") ? repeatedKey(key) : wrongKey(route, block, key);
          if (finding) report(finding);
          seen.add(key.text);
        }
      }
    }
  },
});

function repeatedKey({ span, text }: Name): Finding {
  return { span, message: `\`${text}\` is set twice in this block.`, help: "Remove one of the two." };
}

function wrongKey(route: Route, block: Block, { span, text }: Name): Finding | undefined {
  const right = meantKeysOf(route, block, text);
  const [only, ...more] = right;
  if (only === undefined) return undefined;
  const named = blockFactsOf(route, block)?.wrongKeys.has(text);
  const isSet = more.length === 0 && settingOf(block, only) !== undefined;
  const remedy = named ? `Use ${listed(asCode(right))}.` : `Did you mean \`${only}\`?`;
  return {
    span,
    message: `\`${text}\` is not a ${named ? "" : "known "}key of \`${block.type.text}\` in a route of type \`${route.type.text}\`.`,
    help: isSet ? `Remove it: the key is \`${only}\`, which is set too.` : remedy,
    fix: more.length > 0 || isSet ? undefined : unsafeFix(replace(span, only)),
  };
}

function routeWithKey(key: string): string {
  return lot`
    DEFINE ROUTE KilnServer WITH TYPE OPCUA
        ADD OPCUA_CONFIG
            WITH ENDPOINT_URL "opc.tcp://kiln.example:4840"
            WITH ${key} 15000`;
}
