// Mistakes in the body of an access rule.
import { RULE, misplaced, mistake, type Mistake } from "./mistake.js";

// prettier-ignore
export const ACCESS_RULE_MISTAKES: readonly Mistake[] = [
  mistake(/^(ALLOW|DENY) ▸ ./, "Nothing follows `$1` on its line.",
    'Put the scope and the topic in the header (`FOR Publish TO TOPIC "filter"`), and say who in an `IF`.', RULE),
  mistake(/(?:GROUP|(?:USER|CLIENTID) (?:IS|EQUALS|==)) ▸ [a-z]/, "A user's or group's name needs quotes.", 'Write it like `"operators"`.', RULE),
  misplaced(/^(?:PUBLISH|KEEP|SET|CALL)\b/, "A rule only allows or denies.", "Move this statement to an action.", RULE),
  mistake(/^ELIF\b/, "A rule has no `ELIF`.", "Write `ELSE IF`.", RULE),
  mistake(/THEN (?:ALLOW|DENY) ▸ ELSE/, "`ELSE` starts a line.", "Put it on the next line, level with its `IF`.", RULE),
  mistake(/(?:USER|CLIENTID|ENDPOINT) ▸ =(?: |$)/, "A rule does not compare with `=`.", "Write `IS`.", RULE),
  mistake(/(?:OR|AND) <string> ▸|\bIN ▸ <(?:round|square)>/, "Each name needs a test of its own.", 'Write `USER IS "ana" OR USER IS "ben"`, or `USER IN GROUP "name"`.', RULE),
  mistake(/USER (?:HAS (?:ROLE|GROUP|PERMISSION) ▸|IN ▸ <string>)/, "This is not a test of a user.", 'Write `USER IN GROUP "name"`, or `USER HAS` and the permission\'s name.', RULE),
  mistake(/USER (?:▸ NOT|IS NOT ▸) (?:IN|HAS)\b/, "This test has no negated form.", "Test without `NOT`, and swap `ALLOW` and `DENY`.", RULE),
  mistake(/▸ (USER_?NAME|USER_?ID)\b/, "A rule has no `$1`.", "Write `USER`.", RULE),
];
