// Finds out what a load has put on the broker. Its reply says "success" even if definitions failed.
import { itemKeyOf, type BrokerItem } from "../../broker/protocol/item.js";
import { wholeWord, type Reply } from "../../broker/protocol/reply.js";
import type { BrokerSession } from "../../broker/session.js";
import { takeSnapshot } from "../../broker/state/take-snapshot.js";
import { readBack } from "../apply/read-back.js";
import type { DesiredItem } from "../plan/change.js";
import type { ItemWithSource } from "../plan/sources.js";

export interface LoadCheck {
  /** What is not as it should be, each with the reason. */
  readonly failures: ReadonlyMap<BrokerItem, string>;
  /** Whether the broker showed all that was looked for. */
  readonly isVerified: boolean;
}

/** Whether each of `wanted` is there and is owned by `project`, and no project owns any of `dropped`. */
export async function checkOwners(
  session: BrokerSession,
  project: string,
  { wanted, dropped = [], reply }: { wanted: readonly DesiredItem[]; dropped?: readonly BrokerItem[]; reply?: Reply },
): Promise<LoadCheck> {
  const { held, complete, isPaged } = await takeSnapshot(session, { items: wanted, needsFresh: true });
  const said = remarksIn(reply).map((remark) => session.redact(remark));
  const failures = new Map<BrokerItem, string>();
  let isVerified = !isPaged;
  for (const item of wanted) {
    const found = held.get(itemKeyOf(item));
    const owner = found?.owner?.kind === "project" ? found.owner.name : undefined;
    if (owner === project) continue;
    const words = said.filter((remark) => wholeWord(item.name).test(remark)).join("\n");
    const isKnown = found ? found.isAdHoc === true || owner !== undefined : complete.has(item.kind) || words !== "";
    const state = found
      ? `the broker has it ${owner === undefined ? "ad hoc" : `from the project ${owner}`}`
      : "it is missing";
    if (isKnown) failures.set(item, words || `${state} after the load`);
    else isVerified = false;
  }
  for (const item of dropped) {
    if (held.get(itemKeyOf(item))?.owner?.kind === "project") failures.set(item, "it is still there after the load");
  }
  return { failures, isVerified };
}

/** Whether the broker shows the text of each of `wanted`. `former` is what it may go on showing for some cycles. */
export async function checkSources(
  session: BrokerSession,
  wanted: readonly DesiredItem[],
  former: readonly ItemWithSource[],
): Promise<LoadCheck> {
  const [formerSources, since] = [new Map(former.map((item) => [itemKeyOf(item), item.source])), session.mirror.clock];
  const results = await readBack(
    session,
    wanted.map((item) => ({
      ...item,
      former: formerSources.get(itemKeyOf(item)),
      isPresent: true,
      isAnswered: true,
      since,
    })),
  );
  const failures = wanted.flatMap((item): [BrokerItem, string][] => {
    const result = results.get(itemKeyOf(item));
    return result?.verdict === "differs" ? [[item, result.isPresent ? "it shows other text" : "it is missing"]] : [];
  });
  return {
    failures: new Map(failures),
    isVerified: [...results.values()].every(({ verdict }) => verdict !== "unverified"),
  };
}

/** A reply's warnings and errors. The vendor's documents disagree on which of the two lists the failed definitions. */
export function remarksIn(reply: Reply | undefined): string[] {
  return [...(reply?.warnings ?? []), ...(reply?.problems ?? []).map(({ message }) => message)];
}
