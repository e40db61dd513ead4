import type { RuleGroup } from "../define-rule.js";

export const notebook: RuleGroup = { title: "Notebook and Python", rules: [] };
