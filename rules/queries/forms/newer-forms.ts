// What to write on broker 2.22 in the place of each newer form.
import { findExpressions } from "../../../src/syntax/tree/find.js";
import type { Definition, ExpressionOf, Form } from "../../../src/syntax/tree/tree.js";
import { adviceOnMethod, CALL_PYTHON } from "./method-advice.js";

/** Undefined where nothing takes its place. */
export function olderFormOf(definition: Definition, { span, detail = "" }: Omit<Form, "name">): string | undefined {
  const access = findExpressions(definition, "access").find((each) => each.span.start === span.start);
  if (access && /^(?:\.member|\[index\])$/.test(detail)) return forAccess(access);
  return OLDER_FORMS.find(([pattern]) => pattern.test(detail))?.[1];
}

function forAccess({ target, suffixes }: ExpressionOf<"access">): string {
  const keys = suffixes.map((suffix) => {
    if (suffix.kind === "member") return suffix.name.text;
    return suffix.index.kind === "string" ? suffix.index.text : "0";
  });
  const method = keys.find((key) => /^(?:[A-Z][A-Z\d_]+|length)$/.test(key) && key !== "JSON");
  if (method !== undefined) return adviceOnMethod(method)?.help ?? CALL_PYTHON;
  const source = target.kind === "name" || target.kind === "variable" ? target.name.text : "value";
  const path = keys
    .filter((key) => key !== "JSON")
    .join(".")
    .replace(/\.?\b(\d+)\b/g, "[$1]");
  return `Write \`GET JSON "${path}" IN ${target.kind === "payload" ? "PAYLOAD" : `{${source}}`}\`.`;
}

/** By the form's `detail`. */
const OLDER_FORMS: readonly (readonly [RegExp, string])[] = [
  [/^NULL$/, 'Write `EMPTY`, as in `{x} == EMPTY`. A missing JSON key reads as the text `"null"`.'],
  [/^NOT$/, "Write `{x} == FALSE`, or the opposite comparison."],
  [/^MAX\(/, "Write `IF {a} > {b} THEN {a} ELSE {b}`."],
  [/^MIN\(/, "Write `IF {a} < {b} THEN {a} ELSE {b}`."],
  [/^ATAN2/, CALL_PYTHON],
  [/ OF TOPIC$/, "Read each topic with `GET TOPIC`, and work it out."],
  [/^ON CRON$/, 'Write `ON EVERY 15 MINUTES`, or `ON EVERY WEEKDAY AT "06:00"`.'],
  [/^(?:RISING|FALLING)$/, "Write `ON CHANGE`, and test the value with `IF`."],
  [/^TIMER$/, "Store the time with `KEEP TOPIC`, and test it in an action with `ON EVERY`."],
  [/^(?:TRY|ON ERROR)$/, "Test the value with `IF` before you use it."],
  [/^SWITCH$/, "Write `IF` and `ELSE IF`."],
  [/^(?:FOR|WHILE|BREAK|CONTINUE)$/, "Write `REPEAT`, and end it with `UNTIL condition`."],
  [/^IS /, 'Test the text with `MATCHES REGEX "pattern"`.'],
  [/^SET with a type$/, 'Write `SET "name" WITH value AS INT`, or another cast.'],
  [/ of a member$|^\{\}$/, "Define a `COLLAPSED` model, and send it with `PUBLISH MODEL`."],
  [/^WITH DEFAULT$/, "Write `WITH value`."],
  [/^WITH CONSTRAINT$|^PAYLOAD |in a rule$/, "Check the value in an action."],
];
