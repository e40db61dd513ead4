// The answers that stand in for routes, scripts and tools, in a test, a run, a replay or the sandbox.
import type { Answer } from "../runtime/host.js";
import { isMapping, textOfData } from "./file/data.js";
import type { Data, StubSetup } from "./file/scenario.js";

export class Stubs {
  /** By `Owner.name`, the answers that are still to come. The last one stays. */
  private readonly answers = new Map<string, Answer[]>();

  /** A later setup wins over an earlier one. */
  constructor(...setups: readonly StubSetup[]) {
    for (const setup of setups) this.add(setup);
  }

  add({ stubs = {}, sequences = {}, failing = {} }: StubSetup): void {
    for (const [key, data] of Object.entries(stubs)) this.answers.set(key, [answerOf(data)]);
    for (const [key, items] of Object.entries(sequences)) this.answers.set(key, items.map(answerInSequence));
    for (const [key, message] of Object.entries(failing)) this.answers.set(key, [{ kind: "failed", message }]);
  }

  has(key: string): boolean {
    return this.answers.has(key);
  }

  /** Takes the next answer; undefined if nothing stands in for `key`. */
  next(key: string): Answer | undefined {
    const answers = this.answers.get(key) ?? [];
    return answers.length > 1 ? answers.shift() : answers[0];
  }
}

function answerOf(data: Data): Answer {
  return data === null ? { kind: "nothing" } : { kind: "text", text: textOfData(data) };
}

function answerInSequence(data: Data): Answer {
  const message = isMapping(data) && Object.keys(data).length === 1 ? data.failing : undefined;
  return typeof message === "string" ? { kind: "failed", message } : answerOf(data);
}
