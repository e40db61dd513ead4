// Fills `{payload.json.x}` and its like in the settings of a route's event.
import { renderTimestamp } from "../../language/literals/date-pattern.js";
import type { Run } from "../run.js";
import { memberText, parseJsonPath } from "../values/json.js";
import { asString } from "../values/value.js";

export interface EventInput {
  readonly topic: string;
  readonly payload: string;
}

const PLACEHOLDER = /\{([A-Za-z_][\w.]*)\}/g;
const QUOTE_OR_PLACEHOLDER = /['"`]|\{([A-Za-z_][\w.]*)\}/g;
const SQL_NUMBER = String.raw`[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?`;
const SQL_BARE_VALUE = new RegExp(String.raw`^\s*(?:${SQL_NUMBER}(?:\s*,\s*${SQL_NUMBER})*|true|false|null)\s*$`, "i");

const TIME_FORMATS = new Map([
  ["", "ISO"],
  ["iso", "ISO"],
  ["unix", "UNIX"],
  ["unix_ms", "UNIX-MS"],
  ["utc", "UTC"],
]);

export function fillPlaceholders(template: string, input: EventInput, run: Run): string {
  return template.replace(PLACEHOLDER, (whole, name: string) => valueOf(name, input, run) ?? whole);
}

/** As broker 2.22 does: inside quotes a value is escaped, and outside them only a number, a boolean or null may stand. */
export function fillSql(template: string, input: EventInput, run: Run): string {
  if (run.broker.does("escape-sql-placeholders") === false) return fillSqlRaw(template, input, run);
  let quote: string | undefined;
  return template.replace(QUOTE_OR_PLACEHOLDER, (whole, name?: string) => {
    if (name === undefined) {
      quote = quote === whole ? undefined : (quote ?? whole);
      return whole;
    }
    const value = valueOf(name, input, run);
    if (value === undefined || /^(?:env|secret)\./.test(name)) return value ?? whole;
    if (quote !== undefined) return value.replaceAll(quote, quote + quote);
    if (SQL_BARE_VALUE.test(value)) return value;
    return run.fail(`\`${whole}\` stands outside quotes and is not a number, so a broker refuses the query.`);
  });
}

/** As brokers before 2.22 do: a member of the payload has its `'` doubled, and all else goes in as it is. */
function fillSqlRaw(template: string, input: EventInput, run: Run): string {
  return template.replace(PLACEHOLDER, (whole, name: string) => {
    const value = valueOf(name, input, run) ?? whole;
    if (/^payload\.(?:json|csv)\./.test(name)) return value.replaceAll("'", "''");
    if (value.includes("'")) run.notice("raw-sql");
    return value;
  });
}

function valueOf(name: string, input: EventInput, run: Run): string | undefined {
  const value = lookUp(name, input, run);
  if (value !== undefined) return value;
  run.notice("missing-placeholder");
  return /^(?:payload|value)\.json\./.test(name) ? "null" : undefined;
}

function lookUp(name: string, { topic, payload }: EventInput, { broker: { host } }: Run): string | undefined {
  const [head = "", second = "", ...rest] = name.split(".");
  switch (head) {
    case "payload":
    case "value":
      if (second === "csv") return payload.split(",")[Number(rest[0])];
      if (second !== "" && second !== "json") return undefined;
      return rest.length === 0 ? payload : memberText(payload, rest);
    case "topic":
    case "source_topic":
      return second === "" ? topic : topic.split("/")[Number(second) - 1];
    case "timestamp": {
      const format = TIME_FORMATS.get(second);
      return format && asString(renderTimestamp(host.now(), format));
    }
    case "env":
      return host.env.get(second);
    case "secret":
      return host.secrets.get(second);
    default:
      return second === "" ? memberText(payload, parseJsonPath(head)) : undefined;
  }
}
