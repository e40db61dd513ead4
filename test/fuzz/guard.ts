// Runs inputs in a thread that can be stopped, so that a hang or a full heap is a finding like any other.
import { Worker } from "node:worker_threads";

export interface Failure {
  /** The same for every input that meets the same fault. */
  signature: string;
  details: string;
  isFatal?: boolean;
}

/** Of processor time, so that a busy machine is not taken for a hang. */
const HANG_SECONDS = 8;
const HEAP_MB = 512;

export class Guard {
  #worker: Worker | undefined;

  run(target: string, input: Buffer): Promise<Failure | undefined> {
    const worker = (this.#worker ??= new Worker(new URL("fuzz-worker.bundle.mjs", import.meta.url), {
      // The stack of a main thread, which is a quarter of a worker's.
      resourceLimits: { maxOldGenerationSizeMb: HEAP_MB, stackSizeMb: 1.2 },
    }));
    const start = process.cpuUsage();
    return new Promise((resolve) => {
      const finish = (failure: Failure | undefined) => {
        clearInterval(watchdog);
        worker.off("message", finish).off("error", onError);
        resolve(failure);
      };
      const onError = ({ message }: Error) => {
        void this.close();
        finish({ signature: `${target} ${message}`, details: message, isFatal: true });
      };
      const watchdog = setInterval(() => {
        if (process.cpuUsage(start).user > HANG_SECONDS * 1e6) onError(new Error(`hangs for ${HANG_SECONDS} s`));
      }, 500);
      worker.on("message", finish).on("error", onError).postMessage({ target, input });
    });
  }

  async close(): Promise<void> {
    const worker = this.#worker;
    this.#worker = undefined;
    await worker?.terminate();
  }
}
