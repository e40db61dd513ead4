import type { RuleGroup } from "../define-rule.js";

export const correctness: RuleGroup = { title: "Correctness", rules: [] };
