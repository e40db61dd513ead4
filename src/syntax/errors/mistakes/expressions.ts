// Mistakes within a value or a condition.
import { BODY, VALUES, mistake, type Mistake } from "./mistake.js";

/** A call of one of these functions, in any letter case. Matching stops at a name that is a keyword, and after any other. */
function call(names: string): RegExp {
  return new RegExp(`(?<!\\. )(?=▸ \\w+ <round>|\\w+ ▸ <round>)(?:▸ )?\\b(${names}) (?:▸ )?<round>`, "i");
}

// prettier-ignore
export const EXPRESSION_MISTAKES: readonly Mistake[] = [
  mistake(/▸ (STARTS_?WITH|STARTS WITH)\b/, "LoT has no `$1`.", 'Write `MATCHES REGEX "^prefix"`.'),
  mistake(/▸ (ENDS_?WITH|ENDS WITH)\b/, "LoT has no `$1`.", 'Write `MATCHES REGEX "suffix$"`.'),
  mistake(/\bAND_THEN\b/, "`AND THEN` is two words.", "Write `AND THEN`."),
  mistake(/AS BYTES ▸ (?:TRIM|AS|AND)/, "Nothing can be done to `PAYLOAD AS BYTES`.", "Drop either `AS BYTES` or what follows it."),
  mistake(/AND ▸ THEN ./, "`AND THEN` follows only `FILTER` or `REPLACE`.", "Start with one of those. To trim a value, write `TRIM` after it."),
  mistake(/(?:IN|FILTER) (?:▸ RESULT|RESULT ▸)/, "`RESULT` exists only after `AND THEN`.", "Name the value, or join the steps with `AND THEN`."),
  mistake(/▸ BETWEEN\b/, "LoT has no `BETWEEN` test.", "Write two comparisons: `{x} >= 1 AND {x} <= 5`."),
  mistake(/ [<>]=? \S+ ▸ [<>]=? /, "Comparisons cannot be chained.", "Write two: `1 < {x} AND {x} < 5`."),
  mistake(/GET JSON \S+ ▸ (FROM|OF)\b/, "`GET JSON` does not take `$1`.", 'Write `GET JSON "key" IN PAYLOAD`.'),
  mistake(/GET JSON (?:▸ )?(\w+) (?:▸ )?(?:IN|FROM)\b/, "The key after `GET JSON` needs quotes.", 'Write `GET JSON "$1" IN PAYLOAD`.'),
  mistake(/GET JSON <string> ▸ AS\b/, "The cast of `GET JSON` comes last.", 'Write `GET JSON "key" IN PAYLOAD AS DOUBLE`.'),
  mistake(/GET JSON <string> ▸(?! in\b)/i, "`GET JSON` needs `IN` and the text to read.", 'Write `GET JSON "key" IN PAYLOAD`.'),
  mistake(/GET ▸ PAYLOAD\b/, "`PAYLOAD` takes no `GET`.", "Write `PAYLOAD` alone."),
  mistake(/TIMESTAMP ▸ (ISO|UTC|UNIX)\b/, "The format after `TIMESTAMP` needs quotes.", 'Write `TIMESTAMP "$1"`.'),
  mistake(/TOPIC POSITION ▸/, "`TOPIC POSITION` takes a plain number.", "Count the levels from 1, as in `TOPIC POSITION 2`."),
  mistake(/BETWEEN (?:- )?\S+ ▸ (?:TO|,)/, "The bounds of a range are joined by `AND`.", "Write `BETWEEN 1 AND 5`."),
  mistake(/(GREATER|LESS) THAN ▸ OR\b/, "LoT has no words for this comparison.", "Write `>=` or `<=`."),
  mistake(/\bIS ▸ (GREATER|LESS|ABOVE|BELOW|EQUALS?)\b/, "`IS` cannot stand before `$1`.", "Write `>`, `<` or `==`."),
  mistake(/\bEQUALS? ▸ TO\b/, "`EQUALS` takes no `TO`.", "Write `EQUALS` or `==`."),
  mistake(/▸ (?:NOT )?IN <(?:round|square)>/, "LoT has no test for a list of values.", "Write `{x} == 1 OR {x} == 2`."),
  mistake(/▸ LIKE\b/, "LoT has no `LIKE`.", 'Write `CONTAINS "text"` or `MATCHES REGEX "pattern"`.'),
  mistake(/▸ (?:NOT EMPTY|EXISTS)\b/, "This is not a test of LoT.", "Write `!= EMPTY`.", VALUES),
  mistake(/\b(AND|OR) ▸ (?:[<>]=?|[=!]=) /, "The comparison after `$1` has no left side.", "Name the value again: `{x} > 1 $1 {x} < 5`."),
  mistake(/AS ▸ JSON\b/, "`JSON` is not a cast.", 'Read a member with `GET JSON "key" IN value`, or keep the whole text with `AS STRING`.', VALUES),
  mistake(/\d ▸ , \d+$/, "A number has a decimal point, not a comma.", "Write it like `1.5`.", BODY),
  mistake(/^(?:▸ \w+ :|<string> : .*, ▸$)/, "This is not a value of LoT.", "To send JSON, define a `COLLAPSED` model and write `PUBLISH MODEL`.", /^members$/),
  mistake(/^▸ <variable>$/, "A variable has one pair of braces.", "Write `{name}`. Two pairs belong in a Thing.", /^members$/),
  mistake(/^▸ \w+ [-+*/] /, "Braces hold one name, of letters, digits and `_`.", "For a calculation, write `({a} + {b})`.", /^members$/),
  mistake(/AS ▸ (NUMBER|DECIMAL|REAL|SINGLE)\b/i, "`$1` is not a type here.", "Write `DOUBLE`."),
  mistake(/AS ▸ (INTEGER|LONG|INT\d+)\b/i, "`$1` is not a type.", "Write `INT`."),
  mistake(/AS ▸ (BOOLEAN)\b/i, "`$1` is not a type.", "Write `BOOL`."),
  mistake(/AS ▸ (TEXT|STR)\b/i, "`$1` is not a type.", "Write `STRING`."),
  mistake(call("(?:parse|to_?|\\w+_TO_)(?:float|double|l?real|number|decimal)|float|double|number"), "LoT has no function `$1`.", "Write `{x} AS DOUBLE`."),
  mistake(call("(?:parse|to_?|\\w+_TO_)(?:u?[dls]?int(?:eger)?)|trunc"), "LoT has no function `$1`.", "Write `{x} AS INT`."),
  mistake(call("(?:to_?|\\w+_TO_)string|str|string"), "LoT has no function `$1`.", "Write `{x} AS STRING`."),
  mistake(call("(?:to_?|\\w+_TO_)?bool(?:ean)?"), "LoT has no function `$1`.", "Write `{x} AS BOOL`."),
  mistake(call("cast|convert"), "LoT has no function `$1`.", "Write `{x} AS DOUBLE`, or `AS INT`, `AS STRING` or `AS BOOL`."),
  mistake(call("concat|format|sprintf"), "LoT has no function `$1`.", 'Join the parts: `"v=" + {v}`.'),
  mistake(call("coalesce|ifnull|isnull|nvl|default"), "LoT has no function `$1`.", "Write `IF {x} == EMPTY THEN default ELSE {x}`."),
  mistake(call("[RF]_TRIG|changed"), "LoT has no function `$1`.", "Start the action with `ON CHANGE`, and test the value with `IF`."),
  mistake(call("abs"), "LoT has no function `$1`.", "Write `IF {x} < 0 THEN 0 - {x} ELSE {x}`."),
  mistake(/\b(ROUND|FLOOR|CEIL|INT) (?:▸ )?<round>|▸ (INT) <round>/i, "LoT has no function `$1$2`.", "Cut a number to a whole one with `AS INT`, or call Python."),
  mistake(/\b(NOW|TIMESTAMP) ▸ <round>/i, "LoT has no function `$1`.", 'Write `TIMESTAMP "ISO"`.'),
  mistake(/\bREPLACE <round> ▸/, "`REPLACE` is not a function.", 'Write `REPLACE "old" WITH "new" IN value`.'),
  mistake(/ (?!WITH|THEN|RETURN|IN\b)([A-Za-z_]\w*) ▸ <round>/, "LoT has no function `$1`.", "Write it with operators and `IF`, or call Python."),
  mistake(/▸ (?:\d+[eExX.]\w*|\. \d+)(?: |$)/, "LoT does not write a number this way.", "Write plain digits, as in `1000`, `0.5` or `5.0`.", /^(?:statement|expressions?|assignments|modelLine|fieldLine)$/),
  mistake(/[-+*/] ▸ IF\b/, "As an operand, an `IF` expression needs brackets.", "Write `(IF condition THEN a ELSE b)`."),
];
