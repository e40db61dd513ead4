// What a user with fewer rights may do under `$SYS`.
import { USERS_TAG } from "../../language/access/built-in-rules.js";
import { isAllowedByDefault, type AccessRequest } from "../../language/access/rule-set.js";
import { isChange } from "./command-text.js";
import type { Rights } from "./options.js";

export function maySendCommands(rights: Rights): boolean {
  return rights !== "none" && rights !== "silent";
}

export function mayRun(rights: Rights, verb: string): boolean {
  if (rights === "all" || !(isChange(verb) || verb === "-runAction")) return true;
  return rights === "admin" && !/Rule|Project|Env|Secret/.test(verb);
}

export function mayRead(rights: Rights, topic: string): boolean {
  return isAllowedByDefault({ client: CLIENTS[rights], operation: "Subscribe", topic });
}

const CLIENTS: Readonly<Record<Rights, AccessRequest["client"]>> = {
  all: { user: "root" },
  admin: { user: "admin" },
  "user-management": { user: "", tags: [USERS_TAG] },
  none: { user: "" },
  silent: { user: "" },
};
