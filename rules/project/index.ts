import type { RuleGroup } from "../define-rule.js";

export const project: RuleGroup = { title: "Project-wide", rules: [] };
