// Mistakes in triggers, and in an action's other lines in column 0.
import { BODY, TRIGGER, misplaced, mistake, type Mistake } from "./mistake.js";

// prettier-ignore
export const TRIGGER_MISTAKES: readonly Mistake[] = [
  mistake(/ON EVERY (?:(\d+) ▸(?: DO|$)|▸ (\d+)[a-z])/i, "This interval needs a unit, as a word of its own.", "Write `ON EVERY $1$2 SECONDS DO`, or another unit.", TRIGGER),
  mistake(/^(?:ON (?:MESSAGE|PUBLISH|EVENT)|WHEN)\b/, "This is not a trigger of LoT.", 'Write `ON TOPIC "filter" DO`.', TRIGGER),
  mistake(/ON (?:TOPIC|CHANGE) <string> ▸ (?:OR|AND|,)/, "A trigger has one topic filter.", "Use `+` or `#` in it, or write an action for each topic.", TRIGGER),
  mistake(/ON (?:TOPIC ▸ CHANGED?|CHANGE ▸ TOPIC|▸ TOPIC_CHANGED?)\b/, "This is not a trigger of LoT.", 'Write `ON CHANGE "filter" DO`.', TRIGGER),
  mistake(/ON (?:TOPIC|CHANGE) <string> ▸ (?:WHEN|IF|WHERE)\b/, "A trigger takes no condition.", "End it with `DO`, and test with `IF` under it.", TRIGGER),
  mistake(/ON (?:TOPIC|CHANGE) (?:<string> ▸ \+|▸ <variable>)/, "A trigger's filter is one plain string.", 'Write `+` for a level that varies, as in `"sensors/+/level"`.', TRIGGER),
  mistake(/\bON .*▸ (THEN|:)$/, "A trigger does not end in `$1`.", "Write `DO`.", TRIGGER),
  mistake(/ON EVERY ((?:MILLISECOND|SECOND|MINUTE|HOUR|DAY|WEEK|MONTH|YEAR)S?) ▸(?: DO|$)/, "This interval needs a number.", "Write `ON EVERY 1 $1 DO`.", TRIGGER),
  mistake(/ AT ▸ \d/, "A time needs quotes.", 'Write it like `AT "06:00"`.', TRIGGER),
  mistake(/^INPUT .*▸ (?:,|DO$)/, "An `INPUT` line declares one input, and nothing else.", "Give each input, and `DO`, a line of its own."),
  mistake(/^OUTPUT \S+ ▸ (?:AS|=|WITH)/, "`OUTPUT` only names a variable.", "Write `OUTPUT name` alone, and `SET` that variable in the body."),
  mistake(/ON (TOPIC|CHANGE) ▸ (?!<|DO$)./, "A topic filter needs quotes.", 'Write `ON $1 "sensors/+/level" DO`.', TRIGGER),
  mistake(/(RISING|FALLING) ▸ EDGE/, "`$1` takes no `EDGE`.", "Write `$1` alone."),
  mistake(/DO ▸ (?:IF|CALL|REPEAT)\b/, "This statement cannot stand on the `DO` line.", "Put it on the next line, indented.", TRIGGER),
  mistake(/^RETURN ▸ ./, "`RETURN` stands alone.", "Write `RETURN`, and under it one `OUTPUT name` a line.", /^actionLine$/),
  mistake(/^OUTPUT \S+ ▸ ,/, "An `OUTPUT` line has one name.", "Write an `OUTPUT` line for each."),
  misplaced(/^RETURN AS\b/, "This `RETURN AS` belongs to no call.", "Indent it one level under its `CALL` line.", BODY),
  misplaced(/^WITH\b/, "This `WITH` belongs to no statement.", "Indent it one level under its `CALL`, or join it to the line above.", BODY),
  misplaced(/^(?:RETURN|OUTPUT)\b/, "An action returns only at its end.", "Write `RETURN` in column 0 after the body, and under it one `OUTPUT name` a line.", BODY),
  misplaced(/^(ON|INPUT|DO|DESCRIPTION)\b/, "`$1` must not be indented.", "Move it to column 0, level with `DEFINE`.", BODY),
];
