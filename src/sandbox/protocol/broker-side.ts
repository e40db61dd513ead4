// The broker's side of the command protocol, on any MQTT transport. Where nobody knows what a real broker does, it
// does what is least convenient for a client. It stores definitions, and never runs one.
import { setTimeout as sleep } from "node:timers/promises";
import { errorMessage } from "../../base/errors.js";
import { keyOf } from "../../base/kinds.js";
import { archiveOf } from "../../compile/archive.js";
import { builtInRules } from "./built-in-rules.js";
import { isChange, parseCommand } from "./command-text.js";
import type { CommandContext, Publication, RouteStatus } from "./context.js";
import { entityOf, commandSubjectOf } from "./commands/definition-commands.js";
import { loadStoredProject } from "./commands/project-commands.js";
import { BrokerStore } from "./store.js";
import { failed, renderEnvelope, renderSentence, succeeded, type CommandResult } from "./replies.js";
import { mayRun, maySendCommands } from "./rights.js";
import { runCommand, unknownCommand } from "./commands/run-command.js";
import { retained, stateOf } from "./state-topics.js";
import type { ReceivedCommand, InjectedFault, Intercept, Licence, ProtocolOptions, Rights } from "./options.js";
import { REPLY_TOPIC } from "./sys-topics.js";

export interface Transport {
  publish(message: Publication): void;
  /** Drops a client's connection, for the `cut` fault. */
  cut?(clientId: string | undefined): void;
}

interface Sender {
  readonly user?: string;
  readonly clientId?: string;
}

export class BrokerSide {
  readonly store = new BrokerStore();
  /** A route that is not in here shows as `usualRouteStatus`. */
  readonly routeStatus = new Map<string, RouteStatus>();
  usualRouteStatus: RouteStatus = { connection: "Connected", health: "Green" };
  /** May be changed at any time. */
  intercept: Intercept | undefined;
  runAction: CommandContext["runAction"];
  together: CommandContext["together"] = (change) => {
    change();
  };
  readonly statusOf = (route: string): RouteStatus => this.routeStatus.get(route) ?? this.usualRouteStatus;

  private readonly options: ProtocolOptions;
  private readonly transport: Transport;
  private readonly protocol: 1 | 2;
  private readonly version: string;
  private readonly licence: Licence;
  private readonly cycle: NodeJS.Timeout;
  private readonly counts = { commands: 0, changes: 0 };
  private queue = Promise.resolve();
  private isClosed = false;

  constructor(transport: Transport, options: ProtocolOptions = {}) {
    this.transport = transport;
    this.options = options;
    this.intercept = options.intercept;
    this.protocol = options.protocol ?? 2;
    this.version = typeof options.version === "string" ? options.version : this.protocol === 1 ? "1.9.3" : "2.22.0";
    this.licence = options.licence ?? "Enterprise";
    for (const seed of [...builtInRules(this.protocol), ...(options.definitions ?? [])]) this.store.put(seed);
    const owned = this.store.all().filter(({ project }) => project !== undefined);
    const active = (this.store.activeProject = owned[0]?.project);
    if (active !== undefined) this.store.projects.set(active, archiveOf(active, owned));
    for (const [name, value] of Object.entries(options.env ?? {})) this.store.env.set(name, value);
    for (const [name, value] of Object.entries(options.secrets ?? {})) this.store.secrets.set(name, value);

    if (options.version !== false) this.publish(retained("Version", { version: this.version }));
    if (this.protocol === 2) this.publish(retained("License", { tier: this.licence }));
    if (options.staleReply !== undefined)
      this.publish({ topic: REPLY_TOPIC, payload: options.staleReply, retain: true });
    this.publishState();
    this.cycle = setInterval(() => {
      this.publishState();
    }, options.cycleMs ?? 7000);
  }

  /** Takes a message of the command topic. Commands run one at a time, in order. */
  receive(text: string, sender: Sender = {}): void {
    if (!maySendCommands(this.rightsOf(sender.user))) return;
    const parsed = parseCommand(text, this.protocol === 2);
    const command: ReceivedCommand = {
      ...parsed,
      text,
      user: sender.user,
      clientId: sender.clientId,
      number: ++this.counts.commands,
      changeNumber: isChange(parsed.verb) ? ++this.counts.changes : undefined,
    };
    this.queue = this.queue
      .then(() => this.serve(command))
      .catch((error: unknown) => {
        this.reply(failed(`The sandbox failed: ${errorMessage(error)}`), command);
      });
  }

  rightsOf(user: string | undefined): Rights {
    return new Map(Object.entries(this.options.rights ?? {})).get(user ?? "") ?? "all";
  }

  /** The source of all that it holds but the built-in rules, by `kind/Name`. */
  sources(): Record<string, string> {
    const own = this.store.all().filter(({ builtIn }) => !builtIn);
    return Object.fromEntries(own.map((held) => [keyOf(held), held.source]));
  }

  publishState(): void {
    for (const message of stateOf(this.context())) this.publish(message);
  }

  publishActionError(action: string, error: string, trigger: { topic?: string; clientId?: string } = {}): void {
    this.publish(retained(`Actions/${action}/Error`, { timestamp: new Date().toISOString(), action, error, trigger }));
  }

  /** What a start of the broker does: the active project is loaded again, over any change to its definitions. */
  restart(): void {
    const { activeProject, projects } = this.store;
    const archive = projects.get(activeProject ?? "");
    if (activeProject !== undefined && archive) loadStoredProject(activeProject, archive, this.context());
    this.publishState();
  }

  close(): void {
    this.isClosed = true;
    clearInterval(this.cycle);
  }

  private async serve(command: ReceivedCommand): Promise<void> {
    if (this.options.delayMs) await sleep(this.options.delayMs, undefined, { ref: false });
    const fault = await this.intercept?.(command);
    if (this.isClosed || fault?.kind === "drop-command") return;
    if (fault?.kind === "refuse") {
      this.reply(this.refuse(command, fault), command);
      return;
    }
    const outcome = fault?.kind === "cut" && fault.when === "before" ? undefined : this.run(command);
    if (fault?.kind === "cut") this.transport.cut?.(command.clientId);
    else if (outcome && fault?.kind !== "drop-reply")
      this.reply({ ...outcome, warnings: fault?.warnings ?? outcome.warnings }, command);
  }

  private run({ verb, argument, user }: ReceivedCommand): CommandResult | undefined {
    if (this.options.unknownVerbs?.includes(verb)) return unknownCommand(verb);
    if (!mayRun(this.rightsOf(user), verb)) return failed(`Permission denied: You are not allowed to execute ${verb}`);
    if (verb !== "-updateData" || this.protocol === 1) return runCommand(verb, argument, this.context());
    if (this.options.updateDelayMs) {
      setTimeout(() => {
        this.publishState();
      }, this.options.updateDelayMs).unref();
    } else this.publishState();
    return undefined;
  }

  private refuse(
    command: ReceivedCommand,
    { message, code, leaves }: Extract<InjectedFault, { kind: "refuse" }>,
  ): CommandResult {
    const subject = commandSubjectOf(command.verb, command.argument);
    if (leaves === "new") this.run(command);
    if (leaves === "nothing" && subject) this.store.delete(subject.kind, subject.name);
    return failed(message ?? "The sandbox was told to refuse this.", { code, entity: subject && entityOf(subject) });
  }

  private reply(outcome: CommandResult, { verb, requestId }: ReceivedCommand): void {
    const send = (each: CommandResult, to: Pick<ReceivedCommand, "verb" | "requestId">): void => {
      const payload = this.protocol === 1 ? renderSentence(each) : renderEnvelope(each, to);
      this.publish({ topic: REPLY_TOPIC, payload, retain: false });
    };
    if (this.options.hasForeignReplies) {
      const entity = { type: "Action", name: `${outcome.entity?.name ?? ""}Elsewhere` };
      send(succeeded(`Action '${entity.name}' added successfully!`, { entity }), { verb, requestId: "another-client" });
      send(failed("It already exists", { entity }), { verb: "-addAction", requestId: undefined });
    }
    send(outcome, { verb, requestId: this.options.echoesRequestId === false ? undefined : requestId });
  }

  private publish(message: Publication): void {
    if (!this.isClosed) this.transport.publish(message);
  }

  private context(): CommandContext {
    const { store, protocol, version, licence, statusOf, runAction } = this;
    const [publish, { failsToLoad }] = [this.publish.bind(this), this.options];
    return { publish, together: this.together, failsToLoad, store, protocol, version, licence, statusOf, runAction };
  }
}
