import { lot } from "../../src/base/dedent.js";
import { replace, type Edit } from "../../src/base/edit.js";
import { counted } from "../../src/base/text.js";
import { blockFactsOf, routeTypeOf } from "../../src/project/routes/route-types.js";
import type { Name, Route, StringLiteral } from "../../src/syntax/tree/tree.js";
import { blocksUnder } from "../../src/syntax/tree/walk.js";
import { defineRule } from "../define-rule.js";
import { ofKind } from "../queries/nodes.js";

const NUMERIC_KEY =
  /^(?:(?:.*_)?(?:PORT|TIMEOUT)|AUTH_MODE|SECURITY_POLICY|MESSAGE_SECURITY|SLAVE_ID|UNIT_ID|RACK|SLOT|BAUD_RATE|DECIMAL_PLACES)$/;

export default defineRule({
  id: "quoted-literal",
  severity: "info",
  summary: "A route has a boolean, or a number such as a port, in quotes.",
  why: "The conventions write both without quotes, which sets them apart from text such as an address. A key that holds text keeps its quotes. A route gets one finding.",
  fix: "unsafe",
  examples: { bad: withPort('"5432"'), good: withPort("5432") },
  check({ definitions, report }) {
    for (const route of ofKind(definitions, "route")) {
      const quoted = quotedSettingsOf(route);
      if (!quoted[0]) continue;
      const { key, value } = quoted[0];
      const others = quoted.length > 1 ? `, like ${counted(quoted.length - 1, "more setting")} of this route` : "";
      report({
        span: value.span,
        message: `\`${key.text}\` has its ${isDigits(value) ? "number" : "boolean"} in quotes${others}.`,
        help: `Write \`${value.raw}\` without the quotes.`,
        fix: { safety: "unsafe", edits: quoted.map(withoutQuotes) },
      });
    }
  },
});

interface QuotedSetting {
  readonly key: Name;
  readonly value: StringLiteral;
}

function quotedSettingsOf(route: Route): QuotedSetting[] {
  const isBridge = routeTypeOf(route)?.family === "bridge";
  return blocksUnder(route.blocks)
    .flatMap((block) =>
      block.settings.flatMap(({ key, entryName, value }) => {
        if (value.kind !== "string" || entryName) return [];
        // A bridge refuses a number in single quotes, which has a rule of its own.
        const isNumber = isDigits(value) && NUMERIC_KEY.test(key.text) && !(isBridge && value.quote === "'");
        if (!isNumber && !/^(?:true|false)$/i.test(value.raw)) return [];
        return blockFactsOf(route, block)?.keys.get(key.text)?.type === "string" ? [] : [{ key, value }];
      }),
    )
    .sort((a, b) => a.value.span.start - b.value.span.start);
}

function withoutQuotes({ key, value }: QuotedSetting): Edit {
  return replace(value.span, key.span.end === value.span.start ? ` ${value.raw}` : value.raw);
}

function isDigits({ raw }: StringLiteral): boolean {
  return /^\d+$/.test(raw);
}

function withPort(port: string): string {
  return lot`
    DEFINE ROUTE BatchArchive WITH TYPE POSTGRESQL
        ADD SQL_CONFIG
            WITH SERVER "archive.example"
            WITH PORT ${port}`;
}
