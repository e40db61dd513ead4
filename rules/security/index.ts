import type { RuleGroup } from "../define-rule.js";

export const security: RuleGroup = { title: "Security", rules: [] };
