// Mistakes in the blocks and settings of a route.
import { ROUTE, SETTINGS, misplaced, mistake, type Mistake } from "./mistake.js";

// prettier-ignore
export const ROUTE_MISTAKES: readonly Mistake[] = [
  mistake(/^ADD METADATA\b/, "The broker refuses `ADD METADATA`, though its own templates have it.", "Remove the block.", ROUTE),
  misplaced(/^ADD TAG\b/, "A tag stands directly inside a mapping.",
    "Put `ADD MAPPING Name` under the route, and indent `ADD TAG` one level under that.", /^(?:routeLine|eventLine|blockLine|setting)$/),
  mistake(/^ADD (MAPPING|EVENT|TAG)$/, "`ADD $1` needs a name.", "Write `ADD $1 Name`.", ROUTE),
  mistake(/^ADD \w+(?: \S+)? (?:▸ WITH|WITH ▸) ./, "A block's settings do not stand on its `ADD` line.", "Put each on a line of its own, indented under it.", ROUTE),
  mistake(/^ADD (MAPPING|EVENT|TAG) \w+ ▸ [-.\w]/, "A name without quotes holds only letters, digits and `_`.", "Write it like `FillLevel`.", ROUTE),
  misplaced(/^ADD (MAPPING|EVENT)\b/, "`ADD $1` stands directly under the route.", "Indent it one level under `DEFINE ROUTE`.", SETTINGS),
  misplaced(/^WITH\b/, "A setting stands inside a block.", "Put it under a block such as `ADD SQL_CONFIG`, one level deeper.", /^routeLine$/),
  mistake(/GET (ENV|SECRET) ▸ [A-Za-z_]/, "The name after `GET $1` needs quotes.", 'Write `GET $1 "NAME"`.'),
  mistake(/^WITH EVERY (?:(\d+) ▸$|▸ (\d+)[a-z])/i, "This interval needs a unit, as a word of its own.", "Write `WITH EVERY $1$2 MILLISECONDS`, `SECONDS` or `MINUTES`.", SETTINGS),
  mistake(/^WITH (\w+) ▸ ([=:])/, "No `$2` follows a setting's key.", "Write `WITH $1 value`.", SETTINGS),
  mistake(/^WITH EVERY ▸ <(?:string|single)>/, "An interval takes no quotes.", "Write it like `WITH EVERY 5 SECONDS`.", SETTINGS),
  mistake(/^ON EVERY\b/, "`ON EVERY` starts an action, not a route.", "Write `WITH EVERY`, without `DO`.", SETTINGS),
  mistake(/^(?:([A-Z][A-Z\d_]*) [:=]|SET ([A-Z][A-Z\d_]*)) /, "A setting starts with `WITH`.", "Write `WITH $1$2 value`, with no `=` or `:`.", SETTINGS),
  mistake(/^WITH .* ▸ ,$/, "No comma follows a setting.", "Remove it.", SETTINGS),
  mistake(/^WITH \w+ .*(?:▸ (?:, )?(?:WITH|AND) \w+ .|(?:WITH|AND) ▸ \w+ .)/, "A line holds one setting.", "Give each its own `WITH` line.", SETTINGS),
  mistake(/^WITH \w+ (ENV|SECRET) ▸ <string>/, "`GET` is missing before `$1`.", 'Write `GET $1 "NAME"`.', SETTINGS),
  mistake(/^WITH \w+ ▸ (?:\$ |<variable>)/, "A setting cannot read a variable this way.", 'Write `GET ENV "NAME"` or `GET SECRET "NAME"`; inside a string, `{env.NAME}` or `{secret.NAME}`.', SETTINGS),
  mistake(/^WITH (?!EVERY)(\w+) (?:\d+ ▸ (?:MS|ms|(?:MILLI)?SECONDS?|seconds?|MINUTES?)|▸ \d+m?s)$/, "Only `EVERY` takes a unit.", "Write the number alone, in the unit that `$1` counts in.", SETTINGS),
  mistake(/^WITH \w+ (?:- )?▸ (?:\. \d+|\d+\.|[\d.]+[eE](?:\d+| - \d+))$/, "LoT does not write a number this way.", "Write plain digits, as in `1000` or `0.001`, or put text in quotes.", SETTINGS),
  mistake(/^WITH (?!EVERY)(\w+) (?!<|GET )(?:\S.* ▸ |▸ )\S/, "The value of `$1` needs quotes.", 'Write `WITH $1 "text"`.', SETTINGS),
];
