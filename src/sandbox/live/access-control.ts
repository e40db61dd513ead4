// Applies the project's access rules to the sandbox's clients. `$SYS` topics are exempt, so that no rule can block a
// deploy.
import { describeDecider } from "../../language/access/rule-set.js";
import type { Client } from "../../runtime/host.js";
import type { Runtime } from "../../runtime/runtime.js";
import type { TraceEvent } from "../../runtime/trace.js";

export interface AccessOptions {
  /** The permission tags and groups of each user. Any other user has none. */
  readonly users?: Readonly<Record<string, readonly string[]>>;
  /** Whether access rules stop clients, as they do by default. */
  readonly enforcesRules?: boolean;
}

const HOW_TO_PASS = "--user NAME=group gives a user groups and tags, and --no-rules lets every client through.";

export class AccessControl {
  private readonly runtime: Runtime;
  private readonly trace: (traceEvent: TraceEvent) => void;
  private readonly users: ReadonlyMap<string, readonly string[]>;
  private readonly enforcesRules: boolean;
  private hasDenied = false;

  constructor(
    runtime: Runtime,
    trace: (traceEvent: TraceEvent) => void,
    { users = {}, enforcesRules = true }: AccessOptions,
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

  /**
   * Notes in the trace if a rule would refuse this client. It is let in anyway, so that a bad `Connect` rule can be
   * corrected by a deploy.
   */
  admit(client: Client): void {
    const decider = this.denierOf(client, "Connect");
    if (decider === undefined) return;
    this.trace({
      kind: "note",
      text: `A broker would refuse ${whoIs(client)}, by ${decider}. The sandbox lets it in.`,
    });
  }

  allows(client: Client, operation: "Publish" | "Subscribe", topic: string): boolean {
    const decider = topic.startsWith("$SYS") ? undefined : this.denierOf(client, operation, topic);
    if (decider === undefined) return true;
    this.trace({ kind: "denied", text: `${operation} on ${topic} to ${whoIs(client)}, by ${decider}` });
    if (!this.hasDenied) this.trace({ kind: "note", text: HOW_TO_PASS });
    this.hasDenied = true;
    return false;
  }

  /** The rule that denies the request, in words; undefined if it is allowed. */
  private denierOf(client: Client, operation: string, topic?: string): string | undefined {
    if (!this.enforcesRules) return undefined;
    const verdict = this.runtime.decide({ client: this.withRights(client), operation, topic });
    return verdict.isAllowed ? undefined : describeDecider(verdict);
  }
}

function whoIs({ user }: Client): string {
  return user === "" ? "a client with no user name" : `\`${user}\``;
}
