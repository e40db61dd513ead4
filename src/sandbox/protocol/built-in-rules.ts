import { ALLOW_ALL_RULES, FALLBACK_PRIORITY } from "../../language/access/built-in-rules.js";
import type { StoredDefinition } from "./store.js";

/** A fresh broker's access rules: three that let everybody in, and on 2.x a locked one. */
export function builtInRules(protocol: 1 | 2): StoredDefinition[] {
  const priority = protocol === 1 ? 1 : FALLBACK_PRIORITY;
  const open = Object.entries(ALLOW_ALL_RULES).map(([name, scope]) => rule(name, priority, scope, "ALLOW", "open"));
  if (protocol === 1) return open;
  const guard = "IF USER HAS AllowedSystemConfiguration THEN\n        ALLOW\n    ELSE\n        DENY";
  return [...open, rule("LockedSystemConfiguration", 10, "SystemConfiguration", guard, "locked")];
}

function rule(
  name: string,
  priority: number,
  scope: string,
  body: string,
  builtIn: StoredDefinition["builtIn"],
): StoredDefinition {
  const source = `DEFINE RULE ${name} WITH PRIORITY ${priority} FOR ${scope}\n    ${body}`;
  return { kind: "rule", name, source, builtIn };
}
