import type { RuleGroup } from "../define-rule.js";

export const conventions: RuleGroup = { title: "Conventions", rules: [] };
