// A project folder and a broker, for tests that deploy over real MQTT.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { afterEach } from "@jest/globals";
import { addCommand, removeCommand, renderCommand } from "../../../src/broker/protocol/command.js";
import { isSetting, type BrokerItem } from "../../../src/broker/protocol/item.js";
import { Journal } from "../../../src/deploy/history/journal.js";
import type { BrokerSide } from "../../../src/sandbox/protocol/broker-side.js";
import type { ReceivedCommand, Intercept, InitialDefinition } from "../../../src/sandbox/protocol/options.js";
import { startSandbox, type SandboxOptions } from "../../../src/sandbox/sandbox.js";
import { makeFolder, writeFiles, type Files } from "../../support/folder.js";
import { startGate } from "./gate.js";
import { clockStops, lotIn, skipTimeout, type InProcessOptions } from "./in-process.js";

/** An MQTT server with the sandbox's side of the protocol behind it. */
export interface Server {
  readonly settle: string;
  start(
    options: SandboxOptions,
    cut: () => void,
  ): Promise<{ port: number; broker: BrokerSide; close(): Promise<void> }>;
}

const EMBEDDED: Server = { settle: "180ms", start: (options) => startSandbox(options) };

export interface RigOptions extends SandboxOptions {
  server?: Server;
  /** The project. */
  project?: readonly InitialDefinition[];
  files?: Files;
  /** The project's config, given the broker's URL. */
  config?: (url: string) => object;
  /** What an earlier deploy from this folder has put on the broker. */
  deployed?: readonly InitialDefinition[];
}

export type Rig = Awaited<ReturnType<typeof startRig>>;

const OTHER_CLIENT = "other-client";

const open = new Set<() => Promise<void>>();
afterEach(() => Promise.all([...open].map((close) => close())));

export async function startRig(options: RigOptions = {}) {
  const { server = EMBEDDED, project = [], deployed = [] } = options;
  const definitions = [...deployed, ...(options.definitions ?? [])];
  const started = await server.start({ cycleMs: 3_600_000, ...options, definitions }, () => gate.cut());
  const { broker } = started;
  const gate = await startGate(started.port);
  const folder = makeFolder({ ...options.files, "lot.config.json": JSON.stringify(options.config?.(gate.url) ?? {}) });
  const commands: ReceivedCommand[] = [];

  const rig = {
    started,
    protocol: options.protocol ?? 2,
    broker,
    gate,
    folder,
    url: gate.url,
    commands,
    intercept: options.intercept as Intercept | undefined,
    flags: [...(options.config ? [] : ["--broker", gate.url]), "--timeout", "60s", "--settle", server.settle],
    lot: (words: string[], more?: InProcessOptions) => lotIn(folder, insertFlags(words, rig.flags), more),
    deploy: (...words: string[]) => rig.lot(["deploy", "--yes", ...words]),
    /** The commands that changed something, as `-verb Name`. */
    sent: () => commands.filter(({ changeNumber }) => changeNumber !== undefined).map(summaryOf),
    /** All that a deploy can change. */
    state: () => ({
      ...broker.sources(),
      ...Object.fromEntries([...broker.store.env].map(([name, value]) => [`env/${name}`, value])),
      ...Object.fromEntries([...broker.store.secrets].map(([name, value]) => [`secret/${name}`, value])),
    }),
    /** Set once `writeAsOther` or `wipe` has acted. A rule that is missing from then on is not the fault of lot. */
    isOtherActing: false,
    /** Another client replaces an item by commands, which run after the one that is running now. */
    writeAsOther(item: BrokerItem & { source: string }) {
      const mustRemove = !isSetting(item.kind) && (options.protocol === 1 || item.kind === "rule");
      for (const command of [...(mustRemove ? [removeCommand(item)] : []), addCommand([item])]) {
        const requestId = options.protocol === 1 ? undefined : `other${command.verb}`;
        broker.receive(renderCommand(command, requestId), { clientId: OTHER_CLIENT });
      }
    },
    /** Another client sends a command, which runs after the one that is running now. */
    sendAsOther: (text: string) => broker.receive(text, { clientId: OTHER_CLIENT }),
    /** The broker forgets all that it was sent. */
    wipe() {
      rig.isOtherActing = true;
      for (const { kind, name, builtIn } of broker.store.all()) if (!builtIn) broker.store.delete(kind, name);
      for (const settings of [broker.store.env, broker.store.secrets, broker.store.projects]) settings.clear();
      broker.store.activeProject = undefined;
    },
    write(seeds: readonly InitialDefinition[]) {
      rmSync(join(folder, "src"), { recursive: true, force: true });
      const fileOf = ({ kind, name }: InitialDefinition) =>
        kind === "python" ? `src/${name}.py` : `src/${kind}-${name}.lot`;
      writeFiles(folder, Object.fromEntries(seeds.map((seed) => [fileOf(seed), `${seed.source}\n`])));
    },
    async close() {
      if (!open.delete(rig.close)) return;
      await gate.close();
      await started.close();
    },
  };
  open.add(rig.close);
  // A user without rights would never be sent the mark, and a broker that is late on purpose must seem so.
  const isPrompt = !options.rights && !options.updateDelayMs && !options.cycleMs;
  if (isPrompt) clockStops.set(folder, gate.isStateOnItsWay);
  broker.intercept = async (command) => {
    if (command.clientId === OTHER_CLIENT) return void (rig.isOtherActing = true);
    commands.push(command);
    if (isPrompt && command.verb === "-updateData") {
      const mark = gate.nextMark();
      setImmediate(() => broker.publishActionError("EndOfState", mark));
    }
    // Broker 1.x republishes by its own clock. Here the cycle comes when the client starts to listen for it.
    if (options.protocol === 1 && options.cycleMs === undefined && command.verb === "-updateData")
      broker.publishState();
    const fault = await rig.intercept?.(command);
    const isLost = fault?.kind === "drop-reply" || fault?.kind === "drop-command";
    if (isLost && !gate.isShut) setImmediate(skipTimeout, folder);
    return fault;
  };
  rig.write(project);
  if (deployed.length > 0) recordDeploy(folder, gate.url, deployed);
  return rig;
}

/** The test's own flags come last, and so win. */
function insertFlags(words: string[], flags: string[]): string[] {
  const depth = words[0] === "secret" ? 2 : 1;
  return [...words.slice(0, depth), ...flags, ...words.slice(depth)];
}

function recordDeploy(folder: string, url: string, seeds: readonly InitialDefinition[]): void {
  const changes = seeds.map(({ kind, name, source }) => ({ op: "create" as const, kind, name, after: source }));
  const journal = new Journal(folder, { id: 1, command: "deploy", url, changes });
  for (const change of changes) journal.record(change, { status: "applied", holds: "new" });
  journal.finish("applied");
}

function summaryOf({ verb, argument }: ReceivedCommand): string {
  if (verb.endsWith("Project")) return `${verb} ${argument.split(" ").at(-1)}`.trim();
  const names = [...argument.matchAll(/^(?:DEFINE \w+(?: TEMPLATE)?|# Script Name:) "?([\w-]+)/gm)].map(
    ([, name]) => name,
  );
  return `${verb} ${names.join(",") || argument.split("=")[0]}`;
}

export function stateOf(seeds: readonly InitialDefinition[]): Record<string, string> {
  return Object.fromEntries(seeds.map(({ kind, name, source }) => [`${kind}/${name}`, source]));
}

/** Meets the nth command that changes something with `fault`. */
export function atChange(number: number, fault: Intercept): Intercept {
  return (command) => (command.changeNumber === number ? fault(command) : undefined);
}
