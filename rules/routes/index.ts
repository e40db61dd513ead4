import type { RuleGroup } from "../define-rule.js";

export const routes: RuleGroup = { title: "Routes and OPC UA", rules: [] };
