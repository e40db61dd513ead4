// Lines that are wrong wherever they stand, even outside a definition.
import { mistake, type Mistake } from "./mistake.js";

// prettier-ignore
export const STRAY_LINES: readonly Mistake[] = [
  mistake(/^(END ?(?:IF|ACTION|MODEL|RULE|ROUTE|FOR|WHILE|LOOP|REPEAT)?|END_IF|FI)(?: ;)?$/i,
    "LoT has no `$1`.", "Remove the line: a block ends where its indentation does."),
  mistake(/^` ` `/, "This is a Markdown fence, not LoT.", "Remove the line."),
  { ...mistake(/^(?:(?:CREATE|DECLARE|(?!DEFINE )D[DEFIN]{2,6}) )?(ACTION|MODEL|ROUTE|RULE) [A-Z]\w*(?: WITH .*| ON .*| COLLAPSED.*| FROM .*)?$/,
    "A definition starts with `DEFINE`.", "Write `DEFINE $1` and its name."), layoutFault: "no-define" },
  mistake(/^- (add[A-Z]\w+) /, "`-$1` is a command for the broker, not LoT.", "Remove it: `lot deploy` sends the command."),
];
