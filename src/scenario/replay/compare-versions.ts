// Compares what two versions send out for the same stimulus.
import { groupBy } from "../../base/group-by.js";
import { comparablePart } from "./analysis/output-source.js";
import type { Output, ReplayedVersion, Stimulus } from "./replayed-version.js";
import type { Tally } from "./tally.js";

export interface VersionOutputs {
  readonly version: ReplayedVersion;
  readonly outputs: readonly Output[];
}

/** The order of one stimulus's outputs does not count, since a broker does not keep it. */
export function compareVersions(before: VersionOutputs, after: VersionOutputs, cause: Stimulus, tally: Tally): void {
  const [olds, news] = [before.outputs, after.outputs];
  if (olds.length === news.length && olds.every((old, index) => isSame(old, news[index]))) {
    for (const output of news) {
      const source = after.version.sourceOf(output);
      const isPartlyCertain = !source.uncertainValue() || comparablePart(output.payload, [source]) !== undefined;
      const reason = source.uncertainPresence(output.by) ?? (isPartlyCertain ? undefined : source.uncertainValue());
      if (reason) tally.skip(reason, output.topic);
      else tally.compared++;
    }
    return;
  }
  const all = [before, after].flatMap(({ version, outputs }) => outputs.map((output) => ({ version, output })));
  for (const alike of groupBy(all, ({ output }) => `${output.kind} ${output.topic}`).values()) {
    const sideOf = ({ version }: VersionOutputs): VersionOutputs => ({
      version,
      outputs: alike.flatMap((each) => (each.version === version ? each.output : [])),
    });
    compareOnTopic(alike[0].output, [sideOf(before), sideOf(after)], cause, tally);
  }
}

function isSame(a: Output, b: Output | undefined): boolean {
  return a.topic === b?.topic && a.payload === b.payload && a.kind === b.kind && a.details === b.details;
}

function compareOnTopic(
  { kind, topic }: Output,
  sides: readonly [VersionOutputs, VersionOutputs],
  cause: Stimulus,
  tally: Tally,
): void {
  const [before, after] = sides;
  const sources = sides.flatMap(({ version, outputs: [output] }) => {
    if (output) return version.sourceOf(output);
    return kind === "message" ? version.sources.ofTopic(topic) : [];
  });
  const keyOf = ({ payload, details }: Output): string => `${details}\n${comparablePart(payload, sources) ?? ""}`;
  const unmatched = new Map<string, Output[]>(groupBy(before.outputs, keyOf));
  const added = after.outputs.filter((output) => {
    if (!unmatched.get(keyOf(output))?.pop()) return true;
    const isBlank = comparablePart(output.payload, sources) === undefined;
    const reason =
      after.version.sourceOf(output).uncertainPresence(output.by) ??
      sources.map((source) => (isBlank ? source.uncertainValue() : undefined)).find(Boolean);
    if (reason) tally.skip(reason, topic);
    else tally.compared++;
    return false;
  });
  const left = new Set([...unmatched.values()].flat());
  const removed = before.outputs.filter((output) => left.has(output));
  for (let index = 0; index < Math.max(added.length, removed.length); index++) {
    const [old, changed] = [removed[index], added[index]];
    const [output, version] = changed ? [changed, after.version] : [old, before.version];
    if (!output) continue;
    const source = version.sourceOf(output);
    // Where one side has no output, any of its writers might have had one.
    const reason =
      old && changed
        ? (source.uncertainPresence(changed.by) ?? before.version.sourceOf(old).uncertainPresence(old.by))
        : sources.map((each) => each.uncertainPresence(each === source ? output.by : undefined)).find(Boolean);
    if (reason) tally.skip(reason, topic);
    else tally.differ({ kind, topic, time: cause.time, before: old, after: changed, by: output.by, cause, source });
  }
}
