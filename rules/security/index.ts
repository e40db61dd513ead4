import type { RuleGroup } from "../define-rule.js";
import hardcodedCredential from "./hardcoded-credential.js";
import insecureConnection from "./insecure-connection.js";
import matchPattern from "./match-pattern.js";
import missingElse from "./missing-else.js";
import ruleNeverConsulted from "./rule-never-consulted.js";
import rulePriority from "./rule-priority.js";
import ruleScope from "./rule-scope.js";
import ruleUserName from "./rule-user-name.js";
import secretLeak from "./secret-leak.js";
import sqlInjection from "./sql-injection.js";
import sysOpen from "./sys-open.js";
import sysUnprotected from "./sys-unprotected.js";
import unknownPermission from "./unknown-permission.js";

export const security: RuleGroup = {
  title: "Security",
  rules: [
    hardcodedCredential,
    secretLeak,
    sqlInjection,
    insecureConnection,
    sysOpen,
    sysUnprotected,
    rulePriority,
    ruleScope,
    ruleNeverConsulted,
    ruleUserName,
    unknownPermission,
    matchPattern,
    missingElse,
  ],
};
