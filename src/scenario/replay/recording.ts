// Reads a recording as a stream: the lines of `lot record`, of `lot watch --format json`, or of `mosquitto_sub -F %j`.
import { LotError } from "../../base/errors.js";
import { LIMITS } from "../../base/limits.js";
import { isTopicFilter } from "../../base/topic-filter.js";
import { payloadOf, type Payload } from "../../runtime/values/value.js";
import { isRecord, jsonOrNothing } from "../../source/data/json-text.js";
import { utf16CharsetOf } from "../../source/encoding.js";

export const RECORDING_FORMAT = 1;

export interface RecordedMessage {
  /** In the file, from 1. */
  readonly line: number;
  /** Milliseconds since 1970. It never goes back, even if the recorder's clock did. */
  readonly time: number;
  readonly topic: string;
  readonly payload: Payload;
  readonly isRetained: boolean;
}

export interface RecordingListener {
  /** `filters` are those that were recorded, if that was not all of a project's topics. */
  onHeader(filters: readonly string[] | undefined): void;
  onMessage(message: RecordedMessage): void;
  /** Messages may be missing from here up to the next one. */
  onGap(): void;
}

/** A clock that leaps further was set, and the timers between the two times never ran. */
const LONGEST_PAUSE_MS = 366 * 86_400_000;
const HINT = "Record with `lot record`, `lot watch --format json` or `mosquitto_sub -F %j`.";

/** Errors call it `name`. Returns the number of a last line that was cut short, if there is one. */
export async function readRecording(
  chunks: AsyncIterable<Buffer> | Iterable<Buffer>,
  name: string,
  listener: RecordingListener,
): Promise<number | undefined> {
  const reader = new LineReader(name, listener);
  let [decoder, rest]: [InstanceType<typeof TextDecoder> | undefined, string] = [undefined, ""];
  for await (const chunk of chunks) {
    // PowerShell's `>` writes UTF-16.
    decoder ??= new TextDecoder(utf16CharsetOf(chunk) ?? "utf-8");
    const lines = decoder.decode(chunk, { stream: true }).split("\n");
    lines[0] = rest + (lines[0] ?? "");
    rest = lines.pop() ?? "";
    for (const line of lines) reader.take(line);
    if (rest.length > LIMITS.fileBytes) {
      throw reader.error(`is longer than the limit of ${LIMITS.fileBytes / 1024 / 1024} MB`, reader.line + 1);
    }
  }
  reader.take(rest);
  if (reader.cutLine !== undefined) listener.onGap();
  return reader.cutLine;
}

class LineReader {
  line = 0;
  /** A line that breaks off, which is an error only if another follows. */
  cutLine: number | undefined;
  private readonly name: string;
  private readonly listener: RecordingListener;
  private time: number | undefined;

  constructor(name: string, listener: RecordingListener) {
    this.name = name;
    this.listener = listener;
  }

  take(text: string): void {
    this.line++;
    const data = jsonOrNothing(text);
    // After a power cut, a file may end in zero bytes.
    if (data === undefined && /^[\s\0]*$/.test(text)) return;
    if (this.cutLine !== undefined) throw this.error("is not valid JSON", this.cutLine);
    if (data === undefined && text.startsWith("{")) this.cutLine = this.line;
    else if (!isRecord(data)) throw this.error("is not a JSON object");
    else if (data.topic !== undefined) this.listener.onMessage(this.messageOf(data));
    else if (data.gap === true) this.listener.onGap();
    else if (data.format !== undefined) this.takeHeader(data);
    else throw this.error("has no `topic`");
  }

  error(problem: string, line = this.line, hint = HINT): LotError {
    return new LotError("input", `${this.name}:${line}: line ${line} ${problem}.`, { hint });
  }

  private takeHeader({ format, filters }: Record<string, unknown>): void {
    if (format !== RECORDING_FORMAT) {
      const hint = "A newer lot may have written it. Update lot.";
      throw this.error(
        `names a format other than ${RECORDING_FORMAT}, the only one that this lot reads`,
        this.line,
        hint,
      );
    }
    const isFilter = (each: unknown): each is string => typeof each === "string" && isTopicFilter(each);
    if (filters !== undefined && !(Array.isArray(filters) && filters.every(isFilter))) {
      throw this.error("has `filters` that are not a list of topic filters");
    }
    // A second header is where two recordings were joined.
    if (this.time !== undefined) this.listener.onGap();
    this.listener.onHeader(filters);
  }

  private messageOf({
    time,
    tst,
    topic,
    payload,
    encoding,
    retained,
    retain,
  }: Record<string, unknown>): RecordedMessage {
    if (typeof topic !== "string" || topic === "" || /[+#\0]/.test(topic))
      throw this.error("has a `topic` that is not one topic");
    // mosquitto_sub writes an empty payload as null.
    if (typeof payload !== "string" && payload !== null) throw this.error("has no `payload` that is text");
    if (encoding !== undefined && encoding !== "base64") throw this.error("has an `encoding` other than base64");
    if (encoding && !/^[\w+/]*={0,2}$/.test(payload ?? "")) throw this.error("has a `payload` that is not Base64");
    const stated = timeOf(time ?? tst);
    if (!(Math.abs(stated) < 2.5e14)) throw this.error("has no `time` such as 2026-03-01T06:00:00.000Z");
    if (stated - (this.time ?? stated) > LONGEST_PAUSE_MS) {
      throw this.error("is more than a year later than the line before", this.line, "Cut the recording in two there.");
    }
    return {
      line: this.line,
      time: (this.time = Math.max(stated, this.time ?? stated)),
      topic,
      payload: encoding ? payloadOf(Buffer.from(payload ?? "", "base64")) : (payload ?? ""),
      isRetained: retained === true || retain === true || retain === 1,
    };
  }
}

const TIME = /^\d{4}-\d\d-\d\dT[\d:.]+(?:Z|Z?[+-]\d\d:?\d\d)$/;

/** mosquitto_sub 1.x gives seconds. 2.0.11 gives local time with both a `Z` and its offset, of which the offset is right. */
function timeOf(stated: unknown): number {
  if (typeof stated === "number") return Math.round(stated * 1000);
  if (typeof stated !== "string" || !TIME.test(stated)) return NaN;
  return Date.parse(stated.endsWith("Z") ? stated : stated.replace("Z", ""));
}
