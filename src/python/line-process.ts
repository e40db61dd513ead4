// A child process that answers each line with one line. It is asked synchronously, since the LoT runtime is
// synchronous.
import { MessageChannel, receiveMessageOnPort, Worker, type MessagePort } from "node:worker_threads";

/**
 * The code of a worker thread that talks to the child. The child's pipes need an event loop, and the main thread blocks
 * while it waits. It is a string because the bundle has one entry point. It posts the child's pid, each line, and null
 * at the end.
 */
const RELAY = `
const { workerData: { command, args, env, port, posted } } = require("node:worker_threads");
const post = (message) => {
  port.postMessage(message);
  Atomics.add(posted, 0, 1);
  Atomics.notify(posted, 0);
};
const child = require("node:child_process").spawn(command, args, { env, stdio: ["pipe", "pipe", "ignore"], windowsHide: true });
post(child.pid ?? null);
child.on("error", () => post(null)).on("exit", () => {
  post(null);
  port.close();
});
child.stdin.on("error", () => {});
require("node:readline").createInterface({ input: child.stdout }).on("line", post);
port.on("message", (line) => child.stdin.write(line + "\\n"));
`;

const START_LIMIT_MS = 60_000;

export type ProcessReply = { readonly kind: "line"; readonly line: string } | { readonly kind: "ended" | "late" };

export class LineProcess {
  private readonly port: MessagePort;
  private readonly posted = new Int32Array(new SharedArrayBuffer(4));
  private pid: number | undefined;

  /** The child gets `env`, and none of this process's environment variables. */
  constructor(command: string, args: readonly string[], env: Readonly<Record<string, string>>) {
    const { port1, port2: port } = new MessageChannel();
    this.port = port1;
    const workerData = { command, args, env, port, posted: this.posted };
    new Worker(RELAY, { eval: true, execArgv: [], workerData, transferList: [port] }).unref();
    const pid = this.next(START_LIMIT_MS);
    this.pid = typeof pid === "number" ? pid : undefined;
  }

  ask(line: string, limitMs: number): ProcessReply {
    if (this.pid === undefined) return { kind: "ended" };
    this.port.postMessage(line);
    const reply = this.next(limitMs);
    if (typeof reply === "string") return { kind: "line", line: reply };
    if (reply === null) this.pid = undefined;
    this.close();
    return { kind: reply === null ? "ended" : "late" };
  }

  close(): void {
    // Once the child has ended, its id may belong to another process.
    const hasEnded = receiveMessageOnPort(this.port)?.message === null;
    try {
      if (this.pid !== undefined && !hasEnded) process.kill(this.pid, "SIGKILL");
    } catch {
      // It ended by itself in the meantime.
    }
    this.pid = undefined;
    this.port.close();
  }

  /** Undefined if nothing came in time. */
  private next(limitMs: number): unknown {
    const deadline = performance.now() + limitMs;
    for (;;) {
      const seen = Atomics.load(this.posted, 0);
      const received = receiveMessageOnPort(this.port);
      if (received) return received.message;
      if (Atomics.wait(this.posted, 0, seen, deadline - performance.now()) === "timed-out") return undefined;
    }
  }
}
