// Subscriptions by the standard's own services. node-opcua's would keep several Publish requests in flight, and repair
// a lost session with NodeIds that may since have changed their meaning.
import type {
  CreateMonitoredItemsResponse,
  CreateSubscriptionResponse,
  DataValue,
  PublishResponse,
} from "node-opcua-client";
import { loadClientLibrary } from "../../library.js";
import { inBatches } from "./batches.js";
import { ConnectionLost } from "../connection/failures.js";
import { toNodeId } from "../nodes/node-id.js";
import type { OpcuaSession } from "../connection/session.js";
import { isBad, isTooLarge, nameOfStatus, ServiceError } from "../connection/status.js";

export interface Subscriptions {
  /** One for each node, in order. */
  readonly statuses: readonly string[];
  /** The longest sampling interval that the server granted. */
  readonly intervalMs: number;
  /** The longest that the server may stay silent. */
  readonly keepAliveMs: number;
}

export interface DataChange {
  /** The node's place in the list. */
  readonly index: number;
  readonly result: DataValue;
  /** Whether the server dropped earlier changes. */
  readonly isAfterOverflow: boolean;
}

/** The most monitored items that an S7-1500 takes in one subscription. */
const ITEMS_PER_SUBSCRIPTION = 1000;
const KEEP_ALIVE_MS = 2000;
const LIFETIME_MS = 60_000;
const QUEUE_SIZE = 10;
const OVERFLOW_BITS = 0x480;

/** The statuses with which a server refuses an item because of its node. With any other, it cannot monitor that many. */
const NODE_FAULT = /^Bad(?:NodeId\w+|AttributeIdInvalid|NotReadable|UserAccessDenied|SecurityModeInsufficient)$/;

/**
 * Subscribes, and runs `work` on the subscriptions. Throws `ServiceError` if the server cannot serve them, and has then
 * deleted them: a PLC has room for few.
 */
export async function withSubscriptions(
  session: OpcuaSession,
  nodeIds: readonly string[],
  intervalMs: number,
  work: (subscriptions: Subscriptions) => Promise<void>,
): Promise<void> {
  const subscriptionIds: number[] = [];
  try {
    await work(await subscribe(session, nodeIds, intervalMs, subscriptionIds));
  } catch (error) {
    if (error instanceof ServiceError && subscriptionIds.length > 0) {
      const { DeleteSubscriptionsRequest } = loadClientLibrary();
      await session.send(new DeleteSubscriptionsRequest({ subscriptionIds })).catch(() => undefined);
    }
    throw error;
  }
}

async function subscribe(
  session: OpcuaSession,
  nodeIds: readonly string[],
  intervalMs: number,
  subscriptionIds: number[],
): Promise<Subscriptions> {
  const { CreateSubscriptionRequest, CreateMonitoredItemsRequest, AttributeIds, MonitoringMode, TimestampsToReturn } =
    loadClientLibrary();
  const subscribed = { statuses: [] as string[], intervalMs: 0, keepAliveMs: 0 };
  const keepAliveCount = Math.ceil(KEEP_ALIVE_MS / intervalMs);
  for (let start = 0; start < nodeIds.length; start += ITEMS_PER_SUBSCRIPTION) {
    const subscription = await session.send<CreateSubscriptionResponse>(
      new CreateSubscriptionRequest({
        requestedPublishingInterval: intervalMs,
        requestedMaxKeepAliveCount: keepAliveCount,
        requestedLifetimeCount: Math.max(3 * keepAliveCount, Math.ceil(LIFETIME_MS / intervalMs)),
        maxNotificationsPerPublish: ITEMS_PER_SUBSCRIPTION,
        publishingEnabled: true,
      }),
    );
    const { subscriptionId, revisedPublishingInterval, revisedMaxKeepAliveCount } = subscription;
    subscriptionIds.push(subscriptionId);
    subscribed.keepAliveMs = Math.max(
      subscribed.keepAliveMs,
      revisedPublishingInterval * (revisedMaxKeepAliveCount + 1),
    );
    const items = nodeIds.slice(start, start + ITEMS_PER_SUBSCRIPTION).map((nodeId, offset) => ({
      itemToMonitor: { nodeId: toNodeId(nodeId), attributeId: AttributeIds.Value },
      monitoringMode: MonitoringMode.Reporting,
      requestedParameters: {
        clientHandle: start + offset + 1,
        samplingInterval: intervalMs,
        queueSize: QUEUE_SIZE,
        discardOldest: true,
      },
    }));
    const results = await inBatches(session, items, {
      operation: "monitoredItems",
      async send(batch) {
        const request = new CreateMonitoredItemsRequest({
          subscriptionId,
          timestampsToReturn: TimestampsToReturn.Both,
          itemsToCreate: [...batch],
        });
        const response = await session.send<CreateMonitoredItemsResponse>(request);
        return (response.results ?? []).map(({ statusCode, revisedSamplingInterval, revisedQueueSize }) => ({
          status: nameOfStatus(statusCode),
          // With no room to queue changes, only one gets through in each publishing interval.
          intervalMs: Math.max(revisedSamplingInterval, revisedPublishingInterval / Math.max(revisedQueueSize, 1)),
        }));
      },
      statusOf: ({ status }) => status,
      failed: (status) => ({ status, intervalMs: 0 }),
    });
    for (const result of results) {
      if (isBad(result.status) && !NODE_FAULT.test(result.status))
        throw new ServiceError(result.status, "CreateMonitoredItems");
      subscribed.statuses.push(result.status);
      if (!isBad(result.status)) subscribed.intervalMs = Math.max(subscribed.intervalMs, result.intervalMs);
    }
  }
  return subscribed;
}

/** Yields the changes of all the session's subscriptions, without end. Throws `ConnectionLost` if the server ends one. */
export async function* changesOf(
  session: OpcuaSession,
  { keepAliveMs }: Subscriptions,
  onHeard: () => void,
): AsyncGenerator<DataChange> {
  const { PublishRequest, DataChangeNotification, StatusChangeNotification } = loadClientLibrary();
  const ended = (status: string): ConnectionLost =>
    new ConnectionLost(`${session.link.url} ended the subscription (${status}).`);
  let subscriptionAcknowledgements: { subscriptionId: number; sequenceNumber: number }[] = [];
  for (;;) {
    const { subscriptionId, notificationMessage } = await session
      .send<PublishResponse>(new PublishRequest({ subscriptionAcknowledgements }), { heldMs: keepAliveMs })
      .catch((error: unknown) => {
        const isUnservable =
          error instanceof ServiceError && (isTooLarge(error.status) || error.status === "BadServiceUnsupported");
        throw error instanceof ServiceError && !isUnservable ? ended(error.status) : error;
      });
    onHeard();
    const notifications = notificationMessage.notificationData ?? [];
    const { sequenceNumber } = notificationMessage;
    subscriptionAcknowledgements = notifications.length > 0 ? [{ subscriptionId, sequenceNumber }] : [];
    for (const notification of notifications) {
      if (notification instanceof StatusChangeNotification) throw ended(nameOfStatus(notification.status));
      if (!(notification instanceof DataChangeNotification)) continue;
      for (const { clientHandle, value } of notification.monitoredItems ?? []) {
        yield {
          index: clientHandle - 1,
          result: value,
          isAfterOverflow: (value.statusCode.value & OVERFLOW_BITS) === OVERFLOW_BITS,
        };
      }
    }
  }
}
