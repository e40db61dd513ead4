// `lot record`: saves a broker's traffic as it arrives. It only subscribes, and never publishes.
import { setTimeout as sleep } from "node:timers/promises";
import { LotError } from "../base/errors.js";
import { hideValues, MASK } from "../base/secrets.js";
import { renderJson } from "../base/text.js";
import type { BrokerAddress } from "../broker/connect/address.js";
import { Connection, type MqttMessage } from "../broker/connect/connection.js";
import { FilterIndex } from "../runtime/filter-index.js";
import { RECORDING_FORMAT } from "../scenario/replay/recording.js";
import { streamToFile } from "../workspace/stream-file.js";
import { disjointFilters } from "./topic-filters.js";
import { receivedMessageOf, refusedSubscription } from "./watch-messages.js";

export interface RecordOptions {
  readonly path: string;
  readonly force?: boolean;
  readonly filters: readonly string[];
  /** Whether `filters` hold every topic of the project. If not, the recording lists them. */
  readonly isWholeProject: boolean;
  /** Values to keep out of the file, besides what looks like a credential. */
  readonly secrets: readonly string[];
  readonly timeoutMs: number;
  readonly forMs?: number;
  readonly signal: AbortSignal;
  readonly onSubscribed: (refused: readonly string[]) => void;
  readonly onGap: (state: "lost" | "back") => void;
}

export interface RecordSummary {
  messages: number;
  gaps: number;
  /** Whether the broker was still away at the end. */
  endedInGap: boolean;
}

/** The recording ends in a pause this long, so that no input is parted from its outputs. */
const QUIET_MS = 100;
const MAX_WAIT_FOR_QUIET_MS = 500;
const MAX_RETRY_PAUSE_MS = 2000;

/** Only a broker that cannot be reached at the start, and a disk that fails, are errors. */
export async function record(address: BrokerAddress, options: RecordOptions): Promise<RecordSummary> {
  const { filters, timeoutMs, forMs = Infinity } = options;
  const file = new LineFile(options.path, options.force);
  const signal = AbortSignal.any([options.signal, file.failed]);
  const summary: RecordSummary = { messages: 0, gaps: 0, endedInGap: false };
  const subscriptions = disjointFilters(filters);
  const wanted = new FilterIndex<{ filter: string }>();
  for (const filter of filters) wanted.add({ filter });
  const isWidened = subscriptions.some((filter) => !filters.includes(filter));
  const save = (message: MqttMessage): void => {
    if (isWidened && wanted.find(message.topic).length === 0) return;
    const line = receivedMessageOf(message);
    file.add(line.encoding ? line : { ...line, payload: hideValues(line.payload, options.secrets, () => MASK) });
    summary.messages++;
  };
  const subscribe = async (limitMs: number): Promise<{ connection: Connection; refused: string[] }> => {
    const connection = await Connection.open(address, limitMs, signal);
    connection.listen(save);
    const refused = await connection.subscribe(subscriptions);
    if (refused && refused.length < subscriptions.length) return { connection, refused };
    connection.close();
    throw refusedSubscription(address.url, refused);
  };
  const markGap = (): void => {
    file.add({ time: new Date().toISOString(), gap: true });
  };

  const first = await subscribe(timeoutMs);
  let { connection } = first;
  try {
    const heard = first.refused.length === 0 ? filters : subscriptions.filter((each) => !first.refused.includes(each));
    file.open({ format: RECORDING_FORMAT, filters: options.isWholeProject && heard === filters ? undefined : heard });
    options.onSubscribed(first.refused);
    const end = performance.now() + forMs;
    const leftMs = (): number => (signal.aborted ? 0 : Math.max(0, end - performance.now()));
    for (let pauseMs = 50; leftMs() > 0;) {
      if (connection.isOpen) await connection.until(() => false, leftMs(), signal);
      else if (!summary.endedInGap) {
        markGap();
        [summary.endedInGap, pauseMs] = [true, 50];
        summary.gaps++;
        options.onGap("lost");
      } else {
        try {
          await sleep(Math.min(pauseMs, leftMs()), undefined, { signal });
          pauseMs = Math.min(2 * pauseMs, MAX_RETRY_PAUSE_MS);
          ({ connection } = await subscribe(Math.min(timeoutMs, leftMs())));
          summary.endedInGap = false;
          options.onGap("back");
        } catch (error) {
          if (!(error instanceof LotError) && !signal.aborted) throw error;
        }
      }
    }
    if (connection.isOpen && !(await becomesQuiet(() => summary.messages))) markGap();
  } finally {
    connection.close();
    file.close();
  }
  return summary;
}

async function becomesQuiet(count: () => number): Promise<boolean> {
  for (let waitedMs = 0; waitedMs < MAX_WAIT_FOR_QUIET_MS; waitedMs += QUIET_MS) {
    const before = count();
    await sleep(QUIET_MS);
    if (count() === before) return true;
  }
  return false;
}

/** A file of JSON lines. Each is handed to the system in the turn of the event loop that brought it, so a kill loses no earlier one. */
class LineFile {
  private readonly failure = new AbortController();
  readonly failed = this.failure.signal;
  private readonly write: (text: string) => void;
  private isOpen = false;
  private waiting = "";

  /** Leaves the file as it is until `open`, so that a broker which is not reached costs no earlier recording. */
  constructor(path: string, force = false) {
    this.write = streamToFile(path, { force });
  }

  open(header: object): void {
    this.waiting = `${renderJson(header, 0)}\n${this.waiting}`;
    this.isOpen = true;
    this.flush();
    this.failed.throwIfAborted();
  }

  add(line: object): void {
    if (this.waiting === "") setImmediate(this.flush);
    this.waiting += `${renderJson(line, 0)}\n`;
  }

  /** Throws if any write has failed. */
  close(): void {
    this.flush();
    this.isOpen = false;
    this.failed.throwIfAborted();
  }

  private readonly flush = (): void => {
    const { waiting } = this;
    if (!this.isOpen || this.failed.aborted) return;
    this.waiting = "";
    try {
      this.write(waiting);
    } catch (error) {
      this.failure.abort(error);
    }
  };
}
