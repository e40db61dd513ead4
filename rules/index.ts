import { conventions } from "./conventions/index.js";
import { correctness } from "./correctness/index.js";
import type { LintRule, RuleGroup } from "./define-rule.js";
import { notebook } from "./notebook/index.js";
import { project } from "./project/index.js";
import { prose } from "./prose/index.js";
import { routes } from "./routes/index.js";
import { security } from "./security/index.js";

export const RULE_GROUPS: readonly RuleGroup[] = [conventions, correctness, security, routes, project, notebook, prose];

export const RULES: readonly LintRule[] = RULE_GROUPS.flatMap(({ rules }) => rules);
