// Holds the sandbox's clients to the project's access rules. Under `$SYS` everybody passes, so no rule stops a deploy's commands.
import { deciderOf } from "../../runtime/access.js";
import type { Client } from "../../runtime/host.js";
import type { Runtime } from "../../runtime/runtime.js";
import type { Happening } from "../happening.js";

export interface GateOptions {
  /** The permission tags and groups of each user. Any other user has none. */
  readonly users?: Readonly<Record<string, readonly string[]>>;
  /** Whether access rules stop clients, as they do by default. */
  readonly enforcesRules?: boolean;
}

export class Gate {
  private readonly runtime: Runtime;
  private readonly trace: (happening: Happening) => void;
  private readonly users: ReadonlyMap<string, readonly string[]>;
  private readonly enforcesRules: boolean;
  private hasDenied = false;

  constructor(
    runtime: Runtime,
    trace: (happening: Happening) => void,
    { users = {}, enforcesRules = true }: GateOptions,
  ) {
    this.runtime = runtime;
    this.trace = trace;
    this.users = new Map(Object.entries(users));
    this.enforcesRules = enforcesRules;
  }

  withRights(client: Client): Client {
    const rights = this.users.get(client.user);
    return rights ? { ...client, tags: rights, groups: rights } : client;
  }

  allows(client: Client, operation: "Connect" | "Publish" | "Subscribe", topic?: string): boolean {
    if (!this.enforcesRules || topic?.startsWith("$SYS")) return true;
    const verdict = this.runtime.decide({ client: this.withRights(client), operation, topic });
    if (verdict.isAllowed) return true;
    const who = client.user === "" ? "a client with no user name" : `\`${client.user}\``;
    this.trace({
      kind: "denied",
      text: `${operation}${topic === undefined ? "" : ` on ${topic}`} to ${who}, by ${deciderOf(verdict)}`,
    });
    if (!this.hasDenied) {
      this.trace({
        kind: "note",
        text: "--user NAME=group gives a user groups and tags, and --no-rules lets every client through.",
      });
    }
    this.hasDenied = true;
    return false;
  }
}
