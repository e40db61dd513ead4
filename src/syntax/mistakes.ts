// Forms that look right and are not LoT, each with what to write. Only a line that failed to match is looked up here.

export interface Mistake {
  /**
   * Tried on the line's tokens, joined by spaces, with `<string>`, `<variable>`, `<round>` and so on for tokens of those
   * kinds. The error is placed where it matches, unless it has a ▸, which marks the token at which parsing stopped.
   */
  readonly pattern: RegExp;
  /** The start rules that it applies to, if not all. */
  readonly rules?: RegExp;
  /** `$1` stands for the pattern's first group. */
  readonly message: string;
  readonly help: string;
}

const BODY = /^statement$/;
const ACTION = /^(?:statement|actionLine|actionHeader)$/;
const TRIGGER = /^action(?:Line|Header)$/;
const FIELD = /^(?:modelLine|fieldLine)$/;
const SETTINGS = /^(?:mappingLine|eventLine|blockLine|setting|listEntry|value)$/;
const ROUTE = /^(?:routeLine|mappingLine|eventLine|blockLine|setting)$/;
const RULE = /^(?:ruleLine|condition|ruleText)$/;
const HEADER = /Header$/;

function mistake(pattern: RegExp, message: string, help: string, rules?: RegExp): Mistake {
  return { pattern, rules, message, help };
}

/** The first that matches is reported. */
// prettier-ignore
export const MISTAKES: readonly Mistake[] = [
  // Headers
  mistake(/^DEFINE (ACTION|MODEL|ROUTE|CONNECTOR|RULE|AGENT) ▸ <(?:string|single)>/,
    "The name after `DEFINE $1` takes no quotes.", "Drop the quotes. A name holds letters, digits and `_`."),
  mistake(/^DEFINE (?:THING TEMPLATE|\w+) (?:\w+ ▸ [-.]|▸ \d)/,
    "A name holds only letters, digits and `_`, and does not start with a digit.", "Write it like `FillLine2`.", HEADER),
  mistake(/^DEFINE (ROUTE|CONNECTOR) (\w+) ▸ TO (\w+)/,
    "`DEFINE $1 … TO` is a sketch from the manual's overview, not LoT.",
    "Write `DEFINE $1 $2 WITH TYPE $3`, and under it a config block such as `ADD SQL_CONFIG` with `WITH` settings."),
  mistake(/^DEFINE (ROUTE|CONNECTOR) (\w+) ▸$/,
    "This route has no type.", "Write `DEFINE $1 $2 WITH TYPE POSTGRESQL`, or another type."),
  mistake(/^DEFINE RULE (\w+) ▸$/,
    "This rule has no priority and no scope.",
    'Write `DEFINE RULE $1 WITH PRIORITY 100 FOR Publish TO TOPIC "filter"`, and under it a test such as `IF CLIENTID MATCHES REGEX "^system-" THEN`.'),
  mistake(/^DEFINE RULE (\w+) ▸ FOR\b/,
    "This rule has no priority.", "Write `DEFINE RULE $1 WITH PRIORITY 100 FOR …`. The lowest number decides."),
  mistake(/TO TOPIC ▸ (?!<)./, "A topic filter needs quotes.", 'Write it like `"valves/+/set"`.', /^ruleHeader$/),
  mistake(/FROM ▸ <string>/, "A parent's name takes no quotes.", "Drop the quotes.", /^modelHeader$/),
  mistake(/WITH COLLAPSED/, "`COLLAPSED` takes no `WITH`.", "Write `COLLAPSED` alone."),
  mistake(/\b(EXTENDS|INHERITS)\b/, "A model does not inherit by `$1`.", "Write `FROM Parent`.", /^modelHeader$/),

  // Habits from other languages
  mistake(/^(END ?(?:IF|ACTION|MODEL|RULE|ROUTE|FOR|WHILE|LOOP|REPEAT)?|END_IF|FI)(?: ;)?$/i,
    "LoT has no `$1`.", "Remove the line: a block ends where its indentation does."),
  mistake(/(?:DO|THEN|ELSE) ▸ <curly>$/, "LoT has no braces round a block.", "Remove them: indentation marks the block."),
  mistake(/▸ ;/, "LoT has no `;`.", "Remove it, and write one statement a line."),
  mistake(/^(ELSEIF|ELSIF|ELSE_IF)\b/i, "LoT has no `$1`.", "Write `ELSE IF`."),
  mistake(/▸ &&/, "LoT has no `&&`.", "Write `AND`."),
  mistake(/▸ \|\|/, "LoT has no `||`.", "Write `OR`."),
  mistake(/▸ (<>|!==)/, "LoT has no `$1`.", "Write `!=`."),
  mistake(/▸ ===/, "LoT has no `===`.", "Write `==`."),
  mistake(/▸ !(?: |$)/, "LoT has no `!`.", "Compare with `FALSE`, as in `{ready} == FALSE`.", /^(?:statement|expression)$/),
  mistake(/▸ \$ (\w+)/, "A variable is not marked with `$`.", "Write `{$1}`.", /^(?:statement|expressions?|assignments)$/),
  mistake(/▸ <single>/, "Single quotes mark a string only as the value of a route's setting.", "Write double quotes."),
  mistake(/^(WAIT|SLEEP|DELAY)\b/i, "An action cannot `$1`.",
    "Keep its state with `KEEP TOPIC`, and go on in a second action with `ON EVERY`.", BODY),
  mistake(/^(LOG|PRINT|ECHO)\b/i, "LoT has no `$1`.", 'Publish it: `PUBLISH TOPIC "logs/line1" WITH value`.', BODY),
  mistake(/^(?:(?:LET|VAR|CONST) )?(\w+) = /i, "A variable is set with `SET`.", 'Write `SET "$1" WITH value`.', BODY),

  // Routes
  mistake(/^ADD METADATA\b/, "The broker refuses `ADD METADATA`, though its own templates have it.", "Remove the block.", ROUTE),
  mistake(/^ADD TAG\b/, "A tag stands directly inside a mapping.",
    "Put `ADD MAPPING Name` under the route, and indent `ADD TAG` one level under that.", /^(?:routeLine|eventLine|blockLine|setting)$/),
  mistake(/^ADD (MAPPING|EVENT|TAG)$/, "`ADD $1` needs a name.", "Write `ADD $1 Name`.", ROUTE),
  mistake(/^ADD (MAPPING|EVENT|TAG) \w+ ▸ [-.\w]/, "A name without quotes holds only letters, digits and `_`.", "Write it like `FillLevel`.", ROUTE),
  mistake(/^ADD (MAPPING|EVENT)\b/, "`ADD $1` stands directly under the route.", "Indent it one level under `DEFINE ROUTE`.", SETTINGS),
  mistake(/^WITH\b/, "A setting stands inside a block.", "Put it under a block such as `ADD SQL_CONFIG`, one level deeper.", /^routeLine$/),
  mistake(/GET (ENV|SECRET) ▸ [A-Za-z_]/, "The name after `GET $1` needs quotes.", 'Write `GET $1 "NAME"`.'),
  mistake(/^WITH EVERY (?:(\d+) ▸$|▸ (\d+)[a-z])/i, "This interval needs a unit, as a word of its own.", "Write `WITH EVERY $1$2 MILLISECONDS`, `SECONDS` or `MINUTES`.", SETTINGS),
  mistake(/^WITH (\w+) ▸ ([=:])/, "No `$2` follows a setting's key.", "Write `WITH $1 value`.", SETTINGS),
  mistake(/^WITH (?!EVERY)(\w+) (?!<|GET )(?:\S.* ▸ |▸ )\S/, "The value of `$1` needs quotes.", 'Write `WITH $1 "text"`.', SETTINGS),

  // Access rules
  mistake(/^(ALLOW|DENY) ▸ ./, "Nothing follows `$1` on its line.",
    'Put the scope and the topic in the header (`FOR Publish TO TOPIC "filter"`), and say who in an `IF`.', RULE),
  mistake(/(?:GROUP|(?:USER|CLIENTID) (?:IS|EQUALS|==)) ▸ [a-z]/, "A user's or group's name needs quotes.", 'Write it like `"operators"`.', RULE),
  mistake(/^(?:PUBLISH|KEEP|SET|CALL)\b/, "A rule only allows or denies.", "Move this statement to an action.", RULE),

  // Triggers and the lines in column 0
  mistake(/ON EVERY (?:(\d+) ▸(?: DO|$)|▸ (\d+)[a-z])/i, "This interval needs a unit, as a word of its own.", "Write `ON EVERY $1$2 SECONDS DO`, or another unit.", TRIGGER),
  mistake(/^(?:ON (?:MESSAGE|PUBLISH|EVENT)|WHEN)\b/, "This is not a trigger of LoT.", 'Write `ON TOPIC "filter" DO`.', TRIGGER),
  mistake(/ON (?:TOPIC|CHANGE) <string> ▸ (?:OR|AND|,)/, "A trigger has one topic filter.", "Use `+` or `#` in it, or write an action for each topic.", TRIGGER),
  mistake(/ON (TOPIC|CHANGE) ▸ (?!<|DO$)./, "A topic filter needs quotes.", 'Write `ON $1 "sensors/+/level" DO`.', TRIGGER),
  mistake(/(RISING|FALLING) ▸ EDGE/, "`$1` takes no `EDGE`.", "Write `$1` alone."),
  mistake(/DO ▸ (?:IF|CALL|REPEAT)\b/, "This statement cannot stand on the `DO` line.", "Put it on the next line, indented.", TRIGGER),
  mistake(/^RETURN ▸ ./, "`RETURN` stands alone.", "Write `RETURN`, and under it one `OUTPUT name` a line.", /^actionLine$/),
  mistake(/^OUTPUT \S+ ▸ ,/, "An `OUTPUT` line has one name.", "Write an `OUTPUT` line for each."),
  mistake(/^RETURN AS\b/, "This `RETURN AS` belongs to no call.", "Indent it one level under its `CALL` line.", BODY),
  mistake(/^WITH\b/, "This `WITH` belongs to no statement.", "Indent it one level under its `CALL`, or join it to the line above.", BODY),
  mistake(/^(?:RETURN|OUTPUT)\b/, "An action returns only at its end.", "Write `RETURN` in column 0 after the body, and under it one `OUTPUT name` a line.", BODY),
  mistake(/^(ON|INPUT|DO|DESCRIPTION)\b/, "`$1` must not be indented.", "Move it to column 0, level with `DEFINE`.", BODY),

  // Statements
  mistake(/^CALL (PYTHON|MCP|LLM|AGENT) <string> ▸ (?:WITH|RETURN)/, "The broker refuses `CALL $1` on one line.",
    "Put `WITH (…)` and `RETURN AS {name}` each on a line of its own, indented under it."),
  mistake(/^CALL (MCP|LLM|AGENT|PYTHON) <string> ▸ (?:TOOL|METHOD|FUNCTION)/, "`CALL $1` takes its whole target in one string.", 'Write `CALL $1 "Name.member"`.'),
  mistake(/^CALL ▸ (\w+) \. (\w+)/, "A call names its kind, and its target in a string.", 'Write `CALL PYTHON "$1.$2"`, with `WITH (…)` and `RETURN AS {name}` under it.'),
  mistake(/^CALL ACTION \S+ (?:WITH )?▸ <round>|^WITH ▸ <round>/, "The arguments of an action have names, and no brackets.", "Write `WITH input = value, other = value`.", /^(?:statement|actionClauses)$/),
  mistake(/^(?:ELSE IF|ELIF|IF) .*THEN ▸ .|^ELSE ▸ (?!IF\b|if\b)./, "A branch's statements do not stand on its line.", "Put them on the next lines, indented.", BODY),
  mistake(/^(?:ELSE IF|ELIF|IF) .*▸ (DO|:)$/, "A condition does not end in `$1`.", "Write `THEN`."),
  mistake(/^(PUBLISH|KEEP) TOPIC .*▸ (MESSAGE|PAYLOAD|VALUE) ./, "`$2` does not introduce the value.", "Write `WITH` in its place.", ACTION),
  mistake(/^(PUBLISH|KEEP) ▸ <(?:string|variable)>/, "`TOPIC` is missing after `$1`.", 'Write `$1 TOPIC "topic" WITH value`.', ACTION),
  mistake(/^KEEP TOPIC .*\b(?:RETAIN|QOS\d?)\b/, "`KEEP TOPIC` sends nothing, so it takes no `RETAIN` or QoS.", "Write `PUBLISH TOPIC … RETAIN`, or drop the flag."),
  mistake(/\bQOS (\d)/, "The QoS is one word.", "Write `QOS$1`."),
  mistake(/\bRETAIN (?:= )?(?:TRUE|FALSE)/i, "`RETAIN` takes no value.", "Write `RETAIN` alone, or leave it out."),
  mistake(/^DELETE TOPIC/, "LoT has no `DELETE TOPIC`.", 'Overwrite it with a marker: `KEEP TOPIC "topic" WITH "none"`.'),
  mistake(/^SET PAYLOAD\b/, "`PAYLOAD` cannot be changed.", 'Copy it first, with `SET "message" WITH PAYLOAD`, or publish a model.'),
  mistake(/^TRIGGER \S+ TO \S+ ▸ WITH/, "`TRIGGER` takes the route, the data, then the event.", 'Write `TRIGGER "Route" TO value FOR "Event"`.'),
  mistake(/^(\w+) ▸ :/, "A field is assigned with `=`.", "Write `$1 = value`.", /^assignments$/),
  mistake(/(?:^| )(WITH|\+|-|\*|\/|AND|OR|=|==) ▸$/, "A value is missing after `$1`.", "Write it on the same line: a statement does not go on to the next.", /^(?:statement|assignments|modelLine|fieldLine)$/),

  // Models
  mistake(/^ADD ▸ JSON\b/, "`JSON` is not a field's type.", "Write `ADD OBJECT`.", FIELD),
  mistake(/^ADD ▸ TIMESTAMP\b/, "`TIMESTAMP` is not a field's type.", 'Write `ADD STRING "name" WITH TIMESTAMP "ISO"`.', FIELD),
  mistake(/^ADD (STRING|INT|DOUBLE|FLOAT|BOOL|OBJECT|ARRAY) (\w+)(?: WITH| AS|$)/, "A field's name needs quotes.", 'Write `ADD $1 "$2"`.', FIELD),
  mistake(/WITH VALUE (?:▸|\S+ ▸ [-+*/])/, "`VALUE` stands only before a literal.", "Drop `VALUE`.", FIELD),
  mistake(/(?:^VALIDATE\b|\b(?:REQUIRED|OPTIONAL)\b)/, "A model does not check its fields this way.", "Check the value in an action.", FIELD),
  mistake(/<string> ▸ DEFAULT\b/, "`DEFAULT` cannot stand here.", "Write `WITH value`, which is used where `PUBLISH MODEL` gives none.", FIELD),

  // Expressions
  mistake(/▸ (STARTS_?WITH|STARTS WITH)\b/, "LoT has no `$1`.", 'Write `MATCHES REGEX "^prefix"`.'),
  mistake(/▸ (ENDS_?WITH|ENDS WITH)\b/, "LoT has no `$1`.", 'Write `MATCHES REGEX "suffix$"`.'),
  mistake(/\bAND_THEN\b/, "`AND THEN` is two words.", "Write `AND THEN`."),
  mistake(/AS BYTES ▸ (?:TRIM|AS|AND)/, "Nothing can be done to `PAYLOAD AS BYTES`.", "Drop either `AS BYTES` or what follows it."),
  mistake(/AND ▸ THEN ./, "`AND THEN` follows only `FILTER` or `REPLACE`.", "Start with one of those. To trim a value, write `TRIM` after it."),
  mistake(/(?:IN|FILTER) (?:▸ RESULT|RESULT ▸)/, "`RESULT` exists only after `AND THEN`.", "Name the value, or join the steps with `AND THEN`."),
  mistake(/▸ BETWEEN\b/, "LoT has no `BETWEEN` test.", "Write two comparisons: `{x} >= 1 AND {x} <= 5`."),
  mistake(/ [<>]=? \S+ ▸ [<>]=? /, "Comparisons cannot be chained.", "Write two: `1 < {x} AND {x} < 5`."),
  mistake(/GET JSON \S+ ▸ (FROM|OF)\b/, "`GET JSON` does not take `$1`.", 'Write `GET JSON "key" IN PAYLOAD`.'),
  mistake(/AS ▸ (NUMBER|DECIMAL|REAL|SINGLE)\b/i, "`$1` is not a type here.", "Write `DOUBLE`."),
  mistake(/AS ▸ (INTEGER|LONG|INT\d+)\b/i, "`$1` is not a type.", "Write `INT`."),
  mistake(/AS ▸ (BOOLEAN)\b/i, "`$1` is not a type.", "Write `BOOL`."),
  mistake(/AS ▸ (TEXT|STR)\b/i, "`$1` is not a type.", "Write `STRING`."),
  mistake(/\b(ROUND|FLOOR|CEIL|INT) (?:▸ )?<round>|▸ (INT) <round>/i, "LoT has no function `$1$2`.", "Cut a number to a whole one with `AS INT`, or call Python."),
  mistake(/\b(NOW|TIMESTAMP) ▸ <round>/i, "LoT has no function `$1`.", 'Write `TIMESTAMP "ISO"`.'),
  mistake(/\bREPLACE <round> ▸/, "`REPLACE` is not a function.", 'Write `REPLACE "old" WITH "new" IN value`.'),
  mistake(/ (?!WITH|THEN|RETURN)([A-Za-z_]\w*) ▸ <round>/, "LoT has no function `$1`.", "Write it with operators and `IF`, or call Python."),
  mistake(/▸ (?:\d+[eExX.]\w*|\. \d+)(?: |$)/, "LoT does not write a number this way.", "Write plain digits, as in `1000`, `0.5` or `5.0`.", /^(?:statement|expressions?|assignments|modelLine|fieldLine)$/),
  mistake(/[-+*/] ▸ IF\b/, "As an operand, an `IF` expression needs brackets.", "Write `(IF condition THEN a ELSE b)`."),
];
