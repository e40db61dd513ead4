// `lot opcua watch`: the changes of some variables, by subscription or by polling, through any loss of the link.
import { renderDuration } from "../../../base/duration.js";
import { LotError } from "../../../base/errors.js";
import type { ConnectOptions } from "../connection/connect.js";
import { pause, withReconnection } from "../connection/reconnect.js";
import type { OpcuaSession } from "../connection/session.js";
import { isBad, ServiceError } from "../connection/status.js";
import { pathText } from "../nodes/crawl.js";
import { explainStatus } from "../nodes/node-id.js";
import { decodeReadings, type ValueReading } from "../nodes/values.js";
import { describeVariables, type VariableInfo } from "../nodes/variables.js";
import { readAttribute } from "../services/read.js";
import { changesOf, withSubscriptions } from "../services/subscribe.js";
import { findWatchedNodes } from "./watched-nodes.js";

export type WatchEvent =
  /** `time` is by this machine's clock. */
  | { readonly kind: "value"; readonly time: Date; readonly variable: VariableInfo; readonly reading: ValueReading }
  | { readonly kind: "gap"; readonly from: Date; readonly to: Date }
  | { readonly kind: "remark"; readonly text: string };

export interface NodeWatchOptions extends ConnectOptions {
  readonly intervalMs: number;
  /** Makes no subscription. */
  readonly polls?: boolean;
  readonly onEvent: (event: WatchEvent) => void;
}

/** The watch of one session. */
interface Watch {
  readonly session: OpcuaSession;
  readonly variables: readonly VariableInfo[];
  readonly intervalMs: number;
  /** Each text is said once in a run. */
  readonly remarkOnce: (text: string) => void;
  readonly remark: (text: string) => void;
  /** Call it whenever the server has reported, even no change. */
  readonly onHeard: () => void;
  readonly onValue: (variable: VariableInfo, reading: ValueReading) => void;
}

/** Runs until the signal aborts. Says whether the link was up at the end. */
export async function watchNodes(typed: readonly string[], options: NodeWatchOptions): Promise<{ isUp: boolean }> {
  const { intervalMs, onEvent } = options;
  const said = new Set<string>();
  const remark = (text: string): void => {
    onEvent({ kind: "remark", text });
  };
  const remarkOnce = (text: string): void => {
    if (!said.has(text)) remark(text);
    said.add(text);
  };
  const link: { lastingTexts?: readonly string[]; heardAt: Date; lostAt?: Date } = { heardAt: new Date() };
  const endGap = (): void => {
    if (link.lostAt) onEvent({ kind: "gap", from: link.lostAt, to: new Date() });
  };
  const onLost = ({ message }: LotError): void => {
    link.lostAt = link.heardAt;
    remark(`${message} Reconnecting; changes are missed until then.`);
  };
  const onValue = (variable: VariableInfo, reading: ValueReading): void => {
    onEvent({ kind: "value", time: link.heardAt, variable, reading });
  };

  await withReconnection({ ...options, onLost }, async (session, established) => {
    const found = await findWatchedNodes(session, link.lastingTexts ?? typed, !link.lastingTexts, remark);
    link.lastingTexts ??= found.lastingTexts;
    const variables = await describeVariables(session, found.nodes, {
      values: "untyped",
      withRanks: true,
      withUnits: true,
    });
    const onHeard = (): void => {
      established();
      endGap();
      Object.assign(link, { heardAt: new Date(), lostAt: undefined });
    };
    const watch = { session, variables, intervalMs, remark, remarkOnce, onHeard, onValue };
    const every = `every ${renderDuration(intervalMs)}. Faster changes are missed.`;
    if (options.polls) remarkOnce(`Polling ${every}`);
    else {
      await listen(watch).catch((error: unknown) => {
        if (!(error instanceof ServiceError)) throw error;
        remarkOnce(`The server gives no subscription for these nodes (${error.status}), so lot polls them ${every}`);
      });
    }
    await poll(watch);
  });
  endGap();
  return { isUp: link.lostAt === undefined };
}

/** Ends only by an error. */
function listen({ session, variables, intervalMs, remark, remarkOnce, onHeard, onValue }: Watch): Promise<void> {
  const nodeIds = variables.map(({ node }) => node.nodeId);
  return withSubscriptions(session, nodeIds, intervalMs, async (subscribed) => {
    const refusals = variables.flatMap(({ node }, index) => {
      const status = subscribed.statuses[index] ?? "BadNoData";
      return isBad(status)
        ? `The server does not let ${pathText(node)} be watched: ${explainStatus(node.nodeId, status)}.`
        : [];
    });
    if (refusals.length === variables.length) throw new LotError("refused", refusals.join(" "));
    refusals.forEach(remark);
    const revised = Math.round(subscribed.intervalMs);
    const asked = revised > intervalMs ? `, not every ${renderDuration(intervalMs)} as asked` : "";
    remarkOnce(
      revised > 0
        ? `The server samples every ${renderDuration(revised)}${asked}. Faster changes are missed.`
        : "The server reports every change.",
    );
    onHeard();
    for await (const { index, result, isAfterOverflow } of changesOf(session, subscribed, onHeard)) {
      const variable = variables[index];
      const [reading] = await decodeReadings(session, [result]);
      if (!variable || !reading) continue;
      if (isAfterOverflow) remark(`The server dropped some changes of ${pathText(variable.node)}.`);
      onValue(variable, reading);
    }
  });
}

/** Reports the first values, then each change of a value or status, as a subscription would. */
async function poll({ session, variables, intervalMs, remarkOnce, onHeard, onValue }: Watch): Promise<void> {
  const nodeIds = variables.map(({ node }) => node.nodeId);
  const last: string[] = [];
  let waitMs: number;
  do {
    const startedAt = performance.now();
    const results = await readAttribute(session, nodeIds, "Value", { withTimestamps: true });
    if (performance.now() - startedAt > 2 * intervalMs && last.length > 0) {
      remarkOnce(
        `Reading these nodes can take longer than ${renderDuration(intervalMs)}, so they are polled less often.`,
      );
    }
    onHeard();
    for (const [index, reading] of (await decodeReadings(session, results)).entries()) {
      const [variable, state] = [variables[index], JSON.stringify([reading.status, reading.value])];
      if (variable && state !== last[index]) onValue(variable, reading);
      last[index] = state;
    }
    waitMs = Math.max(0, startedAt + intervalMs - performance.now());
  } while (!(await pause(waitMs, session.signal)));
}
