import { renderDuration } from "../../base/duration.js";
import { LotError } from "../../base/errors.js";
import { looksLikeNodeId } from "../../language/literals/node-id.js";
import type { ConnectOptions } from "./connection/connect.js";
import { ConnectionLost } from "./connection/failures.js";
import { withReconnection } from "./connection/reconnect.js";
import type { OpcuaSession } from "./connection/session.js";
import { isBad } from "./connection/status.js";
import { pathText, type PlacedNode } from "./nodes/crawl.js";
import { isVariable, notAVariable } from "./nodes/listing.js";
import { withNamespaceUri } from "./nodes/node-id.js";
import { errorOf, resolveNodes } from "./nodes/resolve.js";
import { decodeReadings, type ValueReading } from "./nodes/values.js";
import { describeVariables, type VariableInfo } from "./nodes/variables.js";
import { changesOf, subscribe } from "./services/subscribe.js";

export type WatchEvent =
  /** `time` is by this machine's clock. */
  | { readonly kind: "value"; readonly time: Date; readonly variable: VariableInfo; readonly reading: ValueReading }
  | { readonly kind: "gap"; readonly from: Date; readonly to: Date }
  | { readonly kind: "remark"; readonly text: string };

export interface NodeWatchOptions extends ConnectOptions {
  readonly intervalMs: number;
  readonly onEvent: (event: WatchEvent) => void;
}

/** Runs until the signal aborts. Says whether the link was up at the end. */
export async function watchNodes(typed: readonly string[], options: NodeWatchOptions): Promise<{ isUp: boolean }> {
  const { intervalMs, onEvent } = options;
  const remark = (text: string): void => {
    onEvent({ kind: "remark", text });
  };
  let texts = typed;
  let heardAt = new Date();
  const link: { isFirst: boolean; lostAt?: Date } = { isFirst: true };
  const onLost = ({ message }: LotError): void => {
    link.lostAt = heardAt;
    remark(`${message} Reconnecting; changes are missed until then.`);
  };

  await withReconnection({ ...options, onLost }, async (session, established) => {
    const nodes = await findVariables(session, texts, link.isFirst ? undefined : remark);
    // After a program download a namespace may have another index, so remember NodeIds by their namespace URI.
    if (link.isFirst) {
      texts = texts.map((text, index) =>
        looksLikeNodeId(text) ? withNamespaceUri(nodes[index]?.nodeId ?? text, session.namespaces) : text,
      );
    }
    const variables = await describeVariables(session, nodes, { values: "untyped", withRanks: true, withUnits: true });
    const subscribed = await subscribe(
      session,
      nodes.map(({ nodeId }) => nodeId),
      intervalMs,
    );
    const refusals = nodes.flatMap((node, index) => {
      const status = subscribed.statuses[index] ?? "BadNoData";
      return isBad(status) ? [`The server does not let ${pathText(node)} be watched: ${status}.`] : [];
    });
    if (refusals.length === nodes.length) throw new LotError("refused", refusals.join(" "));
    refusals.forEach(remark);
    const revised = Math.round(subscribed.intervalMs);
    if (link.isFirst || revised > intervalMs) {
      const asked = revised > intervalMs ? `, not every ${renderDuration(intervalMs)} as asked` : "";
      remark(
        revised > 0
          ? `The server samples every ${renderDuration(revised)}${asked}. Faster changes are missed.`
          : "The server reports every change.",
      );
    }
    established();
    if (link.lostAt) onEvent({ kind: "gap", from: link.lostAt, to: new Date() });
    Object.assign(link, { isFirst: false, lostAt: undefined });

    const onHeard = (): void => void (heardAt = new Date());
    onHeard();
    for await (const { index, result, isAfterOverflow } of changesOf(session, subscribed, onHeard)) {
      const variable = variables[index];
      const [reading] = await decodeReadings(session, [result]);
      if (!variable || !reading) continue;
      if (isAfterOverflow) remark(`The server dropped some changes of ${pathText(variable.node)}.`);
      onEvent({ kind: "value", time: heardAt, variable, reading });
    }
  });
  if (link.lostAt) onEvent({ kind: "gap", from: link.lostAt, to: new Date() });
  return { isUp: link.lostAt === undefined };
}

/** With `onGone`, a node that is missing is reported and left out, unless all are: the server may still be starting. */
async function findVariables(
  session: OpcuaSession,
  texts: readonly string[],
  onGone?: (text: string) => void,
): Promise<PlacedNode[]> {
  const resolutions = (await resolveNodes(session, texts)).map((resolution) =>
    resolution.node && !isVariable(resolution.node) ? notAVariable(resolution.node) : resolution,
  );
  const nodes = resolutions.flatMap(({ node }) => node ?? []);
  for (const resolution of resolutions) {
    if (resolution.node) continue;
    if (!onGone) throw errorOf(resolution);
    if (nodes.length === 0) throw new ConnectionLost(resolution.message);
    onGone(`${resolution.message} It is watched no more.`);
  }
  return nodes;
}
