// What is known of the outputs on one topic, or to one tag, table or event: who writes them, and how much of them can be compared.
import { keyOfDefinition } from "../../../runtime/broker-state.js";
import { parseJsonPayload } from "../../../runtime/values/json.js";
import { isRecord } from "../../../source/data/json-text.js";
import type { Definition } from "../../../syntax/tree/tree.js";
import { Influences, type Knowledge, type Uncertainty } from "./influences.js";
import { fitsByChance, publishesWhileRunning, writersIn, writersOf, type Writer } from "./writers.js";

export interface OutputSource {
  readonly writers: readonly Writer[];
  /** Whether a recorded message there is the project's own, and so no input. */
  readonly isComputed: boolean;
  /** All that these outputs rest on. */
  readonly influences: Influences;
  /** Why it is not certain when they appear: of those of one definition, or else of any. */
  readonly uncertainPresence: (by?: Definition) => Uncertainty | undefined;
  /** Why their payload is not certain, or else one member of its JSON. */
  readonly uncertainValue: (member?: string) => Uncertainty | undefined;
}

/** Topics and JSON keys can be data, of which a long recording holds any number. */
const MOST_CACHED = 50_000;

/** The sources of one version's outputs. Make a new one when its `Knowledge` changes. */
export class OutputSources {
  private readonly knowledge: Knowledge;
  private readonly harmless: readonly Uncertainty[];
  private readonly byTopic = new Map<string, OutputSource>();
  private readonly byKey = new Map<string, OutputSource>();
  private readonly numbers = new Map<Writer, number>();

  /** `harmless` is what both sides of the comparison have in common. */
  constructor(knowledge: Knowledge, harmless: readonly Uncertainty[]) {
    this.knowledge = knowledge;
    this.harmless = harmless;
  }

  /** `by` has just published there, which settles what the source left open. */
  ofTopic(topic: string, by?: Definition): OutputSource {
    const known = this.byTopic.get(topic);
    if (known && (!by || known.writers.some(({ definition }) => definition === by))) return known;
    const { project } = this.knowledge;
    const levels = topic.split("/");
    const fitting = writersOf(project, levels).filter(({ use }) => !use.isKept);
    const own = fitting.filter(({ definition }) => definition === by);
    const writers = new Set([
      ...(known?.writers ??
        fitting.filter((each) => publishesWhileRunning(each) && !fitsByChance(project, each, levels))),
      // A part of a topic that is computed may hold several levels.
      ...(by && own.length === 0 ? writersIn(project, by) : own),
    ]);
    const key = [...writers].map((each) => cached(this.numbers, each, () => this.numbers.size, Infinity)).join();
    const source = cached(this.byKey, key, () => this.ofWriters([...writers]));
    this.byTopic.delete(topic);
    return cached(this.byTopic, topic, () => source);
  }

  ofRequest(by: Definition, name: string): OutputSource {
    return cached(this.byKey, `${keyOfDefinition(by)}.${name}`, () => {
      const influences = new Influences(this.knowledge).addRequests(by, name);
      const uncertainty = this.uncertaintyIn(influences);
      return {
        writers: [],
        isComputed: true,
        influences,
        uncertainPresence: () => uncertainty,
        uncertainValue: () => undefined,
      };
    });
  }

  private ofWriters(writers: readonly Writer[]): OutputSource {
    const [presences, values] = [
      new Map<Definition | undefined, Uncertainty | null>(),
      new Map<string | undefined, Uncertainty | null>(),
    ];
    const over = (some: readonly Writer[], add: (influences: Influences, writer: Writer) => Influences): Influences =>
      some.reduce(add, new Influences(this.knowledge));
    const presenceOf = (by?: Definition): Uncertainty | null => {
      const own = writers.filter(({ definition }) => definition === (by ?? definition));
      return this.uncertaintyIn(over(own, (influences, writer) => influences.addPresence(writer))) ?? null;
    };
    // A writer that is never compared must not keep the payloads of the others from it.
    const compared = writers.filter(({ definition }) => !presenceOf(definition));
    const valueOf = (member?: string): Uncertainty | null =>
      this.uncertaintyIn(over(compared, (influences, writer) => influences.addValue(writer, member))) ?? null;
    return {
      writers,
      isComputed: writers.some(publishesWhileRunning),
      influences: over(writers, (influences, writer) => influences.addPresence(writer).addValue(writer)),
      uncertainPresence: (by) => cached(presences, by, presenceOf) ?? undefined,
      uncertainValue: (member) => cached(values, member, valueOf) ?? undefined,
    };
  }

  private uncertaintyIn({ uncertainties }: Influences): Uncertainty | undefined {
    return [...uncertainties].find((each) => !this.harmless.includes(each));
  }
}

/**
 * The part of a payload that must be equal on both sides: all of it, or the certain members of its JSON. Undefined if
 * there is none.
 */
export function comparablePart(payload: string, sources: readonly OutputSource[]): string | undefined {
  if (!sources.some((source) => source.uncertainValue())) return payload;
  const data = payload.startsWith("{") ? parseJsonPayload(payload) : undefined;
  if (!isRecord(data)) return undefined;
  let certain = "";
  for (const [member, value] of Object.entries(data)) {
    if (!sources.some((source) => source.uncertainValue(member))) certain += `"${member}":${JSON.stringify(value)},`;
  }
  return certain === "" ? undefined : certain;
}

function cached<Key, Value>(cache: Map<Key, Value>, key: Key, compute: (key: Key) => Value, most = MOST_CACHED): Value {
  let value = cache.get(key);
  if (value === undefined) {
    if (cache.size >= most) cache.clear();
    cache.set(key, (value = compute(key)));
  }
  return value;
}
