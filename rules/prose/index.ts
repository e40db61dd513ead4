import type { RuleGroup } from "../define-rule.js";

export const prose: RuleGroup = { title: "Prose", rules: [] };
