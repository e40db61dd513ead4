// Mistakes in the body of a model.
import { FIELD, misplaced, mistake, type Mistake } from "./mistake.js";

// prettier-ignore
export const MODEL_MISTAKES: readonly Mistake[] = [
  mistake(/^ADD ▸ JSON\b/, "`JSON` is not a field's type.", "Write `ADD OBJECT`.", FIELD),
  mistake(/^ADD ▸ TIMESTAMP\b/, "`TIMESTAMP` is not a field's type.", 'Write `ADD STRING "name" WITH TIMESTAMP "ISO"`.', FIELD),
  mistake(/^ADD (STRING|INT|DOUBLE|FLOAT|BOOL|OBJECT|ARRAY) (\w+)(?: WITH| AS|$)/, "A field's name needs quotes.", 'Write `ADD $1 "$2"`.', FIELD),
  mistake(/WITH VALUE (?:▸|\S+ ▸ [-+*/])/, "`VALUE` stands only before a literal.", "Drop `VALUE`.", FIELD),
  mistake(/(?:^VALIDATE\b|\b(?:REQUIRED|OPTIONAL)\b)/, "A model does not check its fields this way.", "Check the value in an action.", FIELD),
  mistake(/<string> ▸ DEFAULT\b/, "`DEFAULT` cannot stand here.", "Write `WITH value`, which is used where `PUBLISH MODEL` gives none.", FIELD),
  mistake(/^ADD (\w+) ▸ AS (\w+)/, "A field's name needs quotes, and follows its type.", 'Write `ADD $2 "$1"`.', FIELD),
  mistake(/^ADD FIELD ▸ /, "`ADD` takes no `FIELD`.", 'Write it like `ADD STRING "name"`.', FIELD),
  mistake(/^ADD (?:(?:ARRAY|LIST) ▸ (?:OF|STRING|INT|DOUBLE|FLOAT|BOOL)|\w+ ▸ <square>)/, "An array's type is not written this way.", 'Write `ADD ARRAY "name"`, or `ADD ARRAY Model "name"` for an array of models.', FIELD),
  mistake(/^ADD \w+ <string> ▸ ([=:])/, "No `$1` follows a field's name.", "Write `WITH`.", FIELD),
  mistake(/WITH TOPIC \w+ ▸(?: [/-]| AS\b|$)/, "A topic needs quotes.", 'Write it like `WITH TOPIC "sensors/+/level"`.', FIELD),
  mistake(/WITH TABLE ▸ \w/, "A table's name needs quotes.", 'Write it like `WITH TABLE "levels"`.'),
  misplaced(/^(?:WITH TABLE|WHEN|LIMIT)\b/, "This line belongs to no `STORE IN`.", "Indent it one level under its `STORE IN`, or join it to that line.", FIELD),
  misplaced(/^(?:WITH (?:TOPIC|FORMAT)|COLLAPSED|FROM)\b/, "A model's clauses stand on its `DEFINE` line, and a field's on its `ADD` line.", "Join this line to the one that it belongs to.", FIELD),
  misplaced(/^(?:IF|ELSE|ELIF)\b/, "A model has no `IF` block.", 'Let the value decide, on one line: `ADD STRING "name" WITH IF condition THEN a ELSE b`.', FIELD),
  mistake(/^DESCRIPTION\b/, "Only an action has a `DESCRIPTION`.", "Write a comment: `-- text`.", FIELD),
];
