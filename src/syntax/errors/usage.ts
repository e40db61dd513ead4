// The right form of each line, for a mistake that is not among the known ones.
import type { Item } from "../scan/token.js";

const SETTING =
  'A setting is `WITH KEY value`: a string in double quotes, a number, `true`, `false`, `GET ENV "NAME"` or `GET SECRET "NAME"`.';
const FIELD = 'A field is `ADD TYPE "name" WITH value`, and may end in `AS TRIGGER`.';

/** By the first words of the line, where the start rule takes several forms. */
const BY_WORDS: Readonly<Record<string, string>> = {
  SET: 'The form is `SET "name" WITH value`.',
  PUBLISH: 'The form is `PUBLISH TOPIC "topic" WITH value`, and may end in `RETAIN` or `QOS1`.',
  "PUBLISH MODEL": 'The form is `PUBLISH MODEL Name TO "topic" WITH`, with `field = value` lines under it.',
  KEEP: 'The form is `KEEP TOPIC "topic" WITH value`; `KEEP ENV` and `KEEP SECRET` are alike.',
  DELETE: 'The form is `DELETE ENV "NAME"` or `DELETE SECRET "NAME"`.',
  TRIGGER: 'The form is `TRIGGER "Route" TO value FOR "Event"`.',
  IF: "The form is `IF condition THEN`, with a block under it.",
  ELSE: "The form is `ELSE` or `ELSE IF condition THEN`, with a block under it.",
  ELIF: "The form is `ELIF condition THEN`, with a block under it.",
  REPEAT: "The form is `REPEAT`, a block, then `UNTIL condition`.",
  UNTIL: "The form is `UNTIL condition`.",
  FOR: "The form is `FOR item IN list`, with a block under it.",
  CALL: 'Write `CALL ACTION Name`, `CALL PYTHON "Script.function"`, `CALL MCP "Route.tool"`, `CALL LLM` or `CALL AGENT`.',
  "CALL ACTION": "The form is `CALL ACTION Name WITH input = value RETURN result`.",
  STORE: 'The form is `STORE IN "Route" WITH TABLE "table"`.',
  ON: 'A trigger is `ON TOPIC "filter" DO`, `ON CHANGE "filter" DO`, `ON EVERY 10 SECONDS DO`, `ON START DO`, `ON CONNECT DO` or the like.',
  "ON EVERY": 'The form is `ON EVERY 10 SECONDS DO` or `ON EVERY MONDAY AT "06:00" DO`.',
  INPUT: "The form is `INPUT name AS TYPE`, with `STRING`, `INT`, `DOUBLE`, `BOOL` or `JSON`.",
  DESCRIPTION: 'The form is `DESCRIPTION "text"`, in column 0 after the body.',
};

const BY_RULE: Readonly<Record<string, string>> = {
  actionHeader: "The form is `DEFINE ACTION Name`, with its trigger on the next line.",
  actionLine:
    "In column 0 an action has its trigger or `INPUT` lines, `DO`, `RETURN` and `DESCRIPTION`. Put `-- ` before a remark.",
  statement: "A statement starts with `SET`, `PUBLISH`, `KEEP`, `IF`, `CALL`, `TRIGGER`, `REPEAT` or `DELETE`.",
  output: "Under `RETURN`, write one `OUTPUT name` a line.",
  assignments: "Under `PUBLISH MODEL`, write one `field = value` a line.",
  actionClauses: "Under `CALL ACTION`, write `WITH input = value, …`, then `RETURN result, …`.",
  callClauses: "Under the call, write `WITH (…)`, then `RETURN AS {name}`.",
  switchLine: "Under `SWITCH`, write `CASE value THEN` or `DEFAULT THEN`, each with a block.",
  catch: "The form is `CATCH` alone, with a block under it.",
  modelHeader:
    'The form is `DEFINE MODEL Name`, then any of `FROM Parent`, `COLLAPSED`, `WITH TOPIC "topic"` and `WITH FORMAT JSON`.',
  modelLine: FIELD,
  fieldLine: FIELD,
  storageOptions: 'Under `STORE IN`, write `WITH TABLE "table"` or `WHEN condition`.',
  routeHeader: "The form is `DEFINE ROUTE Name WITH TYPE POSTGRESQL`, with its blocks under it.",
  routeLine:
    "Under a route, write blocks such as `ADD SQL_CONFIG`, `ADD MAPPING Name` or `ADD EVENT Name`, each with its settings under it.",
  mappingLine: `${SETTING} A tag is \`ADD TAG Name\`.`,
  eventLine: SETTING,
  blockLine: SETTING,
  setting: SETTING,
  value: SETTING,
  listEntry: 'An entry is `ADD "name" "value"`.',
  agentHeader: "The form is `DEFINE AGENT Name`.",
  usesLlm: "The first line of an agent is `USES LLM ROUTE Name`.",
  ruleHeader: 'The form is `DEFINE RULE Name WITH PRIORITY 100 FOR Publish TO TOPIC "filter"`.',
  ruleLine:
    'A rule holds `ALLOW`, `DENY`, or `IF USER IN GROUP "name" THEN` with a verdict under it, and perhaps `ELSE`.',
  condition: 'A test is `USER IN GROUP "name"`, `USER IS "name"`, `CLIENTID MATCHES REGEX "^pattern"` or the like.',
  ruleText: "A value in a rule is a string, `USER`, `CLIENTID`, `ENDPOINT` or `TOPIC POSITION n`.",
  thingHeader: "The form is `DEFINE THING Name`, `DEFINE THING Name OF Template` or `DEFINE THING TEMPLATE Name`.",
  panelHeader: 'The form is `DEFINE PANEL "Name"`.',
  themeHeader: 'The form is `DEFINE THEME "Name"`, and may end in `EXTENDS "Parent"`.',
  variantHeader: 'The form is `DEFINE THEME_VARIANT "component:variant"`.',
  expression: "Brackets hold one value, or values joined by operators, as in `({a} + 1)`.",
  expressions: "Write the values with commas between them, as in `({a}, 1)`.",
  namedArguments: "Write `(name = value, …)`.",
  items: "Write the values with commas between them.",
  literals: "Write strings or numbers with commas between them.",
  members: "A variable is `{name}`, with no spaces inside the braces.",
};

const CHOOSES_BY_WORDS = new Set(["statement", "actionLine", "until", "afterDeny"]);

export function usageOf({ rule, line }: { readonly rule: string; readonly line: readonly Item[] }): string {
  const [first = "", second = ""] = line.slice(0, 2).map(({ symbol }) => symbol);
  const isByWords = CHOOSES_BY_WORDS.has(rule) || (rule === "modelLine" && first === "STORE");
  return (isByWords ? (BY_WORDS[`${first} ${second}`] ?? BY_WORDS[first]) : undefined) ?? BY_RULE[rule] ?? "";
}
