// Habits from other languages.
import { BODY, VALUES, mistake, type Mistake } from "./mistake.js";

// prettier-ignore
export const HABITS: readonly Mistake[] = [
  mistake(/(?:(?:DO|THEN|ELSE) |^(?:IF|DEFINE) .*)▸ <curly>(?: ELSE .*)?$/, "LoT has no braces round a block.", "Remove them: indentation marks the block."),
  mistake(/^(?:\. \. \.|…)$/, "This stands for code that is left out.", "Write the code, or remove the line."),
  mistake(/(?:\b(?:DO|THEN|ELSE|REPEAT)|^(?:DEFINE|ADD) .*) ▸ :$/, "No `:` opens a block.", "Remove it: indentation marks the block."),
  mistake(/▸ \\$/, "A `\\` does not carry a line on.", "Write the whole of it on one line."),
  mistake(/▸ `/, "Backticks do not mark a string.", "Write double quotes."),
  mistake(/▸ ;/, "LoT has no `;`.", "Remove it, and write one statement a line."),
  mistake(/^(ELSEIF|ELSIF|ELSE_IF)\b/i, "LoT has no `$1`.", "Write `ELSE IF`."),
  mistake(/▸ &&/, "LoT has no `&&`.", "Write `AND`."),
  mistake(/▸ \|\|/, "LoT has no `||`.", "Write `OR`."),
  mistake(/▸ (<>|!==)/, "LoT has no `$1`.", "Write `!=`."),
  mistake(/▸ ===/, "LoT has no `===`.", "Write `==`."),
  mistake(/ = ▸ ([<>]) /, "The `=` comes last in a comparison.", "Write `$1=`.", VALUES),
  mistake(/▸ &(?: |$)/, "LoT has no `&`.", "Join text with `+`, and conditions with `AND`.", VALUES),
  mistake(/▸ \? /, "LoT has no `?`.", "Write `IF condition THEN a ELSE b`.", VALUES),
  mistake(/▸ \^|\* ▸ \*/, "LoT has no power operator.", "Multiply with `*`, or call Python.", VALUES),
  mistake(/▸ MOD\b/i, "LoT has no `MOD`.", "Write `%`.", VALUES),
  mistake(/▸ \$ <(?:variable|curly)>/, "A variable is not marked with `$`.", "Write `{name}` alone.", VALUES),
  mistake(/^(?:SET )?\S+ (?:▸ )?([-+*/]) (?:▸ )?=/, "LoT has no `$1=`.", 'Write `SET "name" WITH {name} $1 1`.', BODY),
  mistake(/^<(?:variable|string)> (?:▸ )?= /, "A variable is set with `SET`.", 'Write `SET "name" WITH value`.', BODY),
  mistake(/▸ !(?: |$)/, "LoT has no `!`.", "Compare with `FALSE`, as in `{ready} == FALSE`.", /^(?:statement|expression)$/),
  mistake(/▸ \$ (\w+)/, "A variable is not marked with `$`.", "Write `{$1}`.", /^(?:statement|expressions?|assignments)$/),
  mistake(/▸ <single>/, "Single quotes mark a string only as the value of a route's setting.", "Write double quotes."),
  mistake(/^(WAIT|SLEEP|DELAY)\b/i, "An action cannot `$1`.",
    "Keep its state with `KEEP TOPIC`, and go on in a second action with `ON EVERY`.", BODY),
  mistake(/^(LOG|PRINT|ECHO)\b/i, "LoT has no `$1`.", 'Publish it: `PUBLISH TOPIC "logs/line1" WITH value`.', BODY),
  mistake(/^(?:(?:LET|VAR|CONST) )?(\w+) = /i, "A variable is set with `SET`.", 'Write `SET "$1" WITH value`.', BODY),
];
