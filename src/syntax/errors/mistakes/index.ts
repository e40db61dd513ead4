// Forms that look right and are not LoT, each with what to write. Only a line that failed to match is looked up here.
import { ACCESS_RULE_MISTAKES } from "./access-rules.js";
import { EXPRESSION_MISTAKES } from "./expressions.js";
import { HABITS } from "./other-languages.js";
import { HEADER_MISTAKES } from "./headers.js";
import { MODEL_MISTAKES } from "./models.js";
import { ROUTE_MISTAKES } from "./routes.js";
import { STATEMENT_MISTAKES } from "./statements.js";
import { STRAY_LINES } from "./stray-lines.js";
import { TRIGGER_MISTAKES } from "./triggers.js";
import type { Mistake } from "./mistake.js";

/** The first that matches is reported. */
export const MISTAKES: readonly Mistake[] = [
  ...HEADER_MISTAKES,
  ...STRAY_LINES,
  ...HABITS,
  ...ROUTE_MISTAKES,
  ...ACCESS_RULE_MISTAKES,
  ...TRIGGER_MISTAKES,
  ...STATEMENT_MISTAKES,
  ...MODEL_MISTAKES,
  ...EXPRESSION_MISTAKES,
];
