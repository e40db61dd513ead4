// What a user with fewer rights may do under `$SYS`.
import { isChange } from "./command-text.js";
import type { Rights } from "./options.js";
import { REPLY_TOPIC, SYS } from "./sys-topics.js";

export function maySendCommands(rights: Rights): boolean {
  return rights !== "none" && rights !== "silent";
}

export function mayRun(rights: Rights, verb: string): boolean {
  if (rights === "all" || !(isChange(verb) || verb === "-runAction")) return true;
  return rights === "admin" && !/Rule|Project|Env|Secret/.test(verb);
}

export function mayRead(rights: Rights, topic: string): boolean {
  if (!topic.startsWith("$SYS") || rights === "all" || rights === "admin") return true;
  return rights === "user-management" && (topic === REPLY_TOPIC || topic.startsWith(`${SYS}Projects/`));
}
