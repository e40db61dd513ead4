// The routes that `--connect` names: each polls its real OPC UA server, and never writes to it.
import { errorMessage, LotError } from "../../base/errors.js";
import { keyOf } from "../../base/kinds.js";
import { memoize } from "../../base/memoize.js";
import { closestWord } from "../../base/near-miss.js";
import type { Bundle, BundledDefinition } from "../../compile/bundle.js";
import type { PollOptions } from "../../opcua/client/poll-route.js";
import { refuseUnlistedEndpoint, routeConfigOf } from "../../opcua/client/route-config.js";
import { routeTypeOf } from "../../project/routes/route-types.js";
import type { Tag } from "../../project/routes/tags.js";
import type { TagReading } from "../../runtime/routes/tags.js";
import { parseLot } from "../../syntax/parse.js";
import { settingOf, textOf } from "../../syntax/tree/settings.js";
import type { Route } from "../../syntax/tree/tree.js";
import type { BrokerSide } from "../protocol/broker-side.js";
import type { RouteStatus } from "../protocol/context.js";
import type { StoredDefinition } from "../protocol/store.js";
import type { Engine } from "./engine.js";

type Lookup = PollOptions["lookup"];

export function refuseUnconnectable(
  names: readonly string[],
  { definitions }: Bundle,
  env: Readonly<Record<string, string>> = {},
): void {
  const routes = definitions.filter(({ kind }) => kind === "route");
  for (const name of names) {
    const [route] = parseLot(routes.find((each) => each.name === name)?.source ?? "").definitions;
    if (route?.kind !== "route") {
      const near = closestWord(
        name,
        routes.map((each) => each.name),
      );
      throw new LotError("usage", `--connect: the project has no route named \`${name}\`.`, {
        hint: near && `Did you mean \`${near}\`?`,
      });
    }
    if (routeTypeOf(route)?.name !== "OPCUA") {
      throw new LotError("usage", `--connect takes only OPCUA routes, and \`${name}\` is ${route.type.text}.`, {
        hint: "Publish its values to the sandbox with any MQTT client.",
      });
    }
    refuseUnlistedEndpoint(routeConfigOf(route, (store, key) => (store === "env" ? env[key] : undefined)).url);
  }
}

export class RoutePollers {
  private readonly broker: BrokerSide;
  private readonly engine: Engine;
  private readonly username: string | undefined;
  private readonly closing = new AbortController();
  private readonly polls = new Map<string, { stop: AbortController; ended: Promise<void> }>();

  /** From now on, each of the named routes is polled while the broker holds it. */
  constructor(broker: BrokerSide, engine: Engine, names: readonly string[], username?: string) {
    this.username = username;
    this.broker = broker;
    this.engine = engine;
    broker.store.onChange((before, after) => {
      const changed = after ?? before;
      if (changed?.kind === "route" && names.includes(changed.name)) this.follow(changed.name, after);
    });
  }

  async close(): Promise<void> {
    this.closing.abort();
    await Promise.all([...this.polls.values()].map(({ ended }) => ended));
  }

  /**
   * Restarts a route's polling. Only a route from the project's files is polled, so that an MQTT client cannot make
   * this machine connect elsewhere.
   */
  private follow(name: string, held: StoredDefinition | undefined): void {
    const loaded = this.engine.locations.fromFiles.get(keyOf({ kind: "route", name }));
    const route = held?.source === loaded?.source && held?.definition?.kind === "route" ? held.definition : undefined;
    const [earlier, stop] = [this.polls.get(name), new AbortController()];
    const signal = AbortSignal.any([stop.signal, this.closing.signal]);
    earlier?.stop.abort();
    const pollNext = async (): Promise<void> => {
      await earlier?.ended;
      if (loaded && route && !route.isDisabled && !signal.aborted)
        await this.poll(route, this.lookupFor(loaded), signal);
    };
    this.polls.set(name, { stop, ended: pollNext() });
  }

  /**
   * The env and secrets as they were at a route's first poll, so that a client cannot redirect the route by changing
   * one.
   */
  private readonly lookupFor = memoize<BundledDefinition, Lookup>(() => {
    const [env, secrets] = [new Map(this.broker.store.env), new Map(this.broker.store.secrets)];
    return (table, key) => (table === "env" ? env : secrets).get(key);
  });

  private async poll(route: Route, lookup: Lookup, signal: AbortSignal): Promise<void> {
    const { broker, engine, username } = this;
    const name = route.name.text;
    const show = (status: RouteStatus, kind: "load" | "error", text: string): void => {
      if (signal.aborted) return;
      broker.routeStatus.set(name, status);
      broker.publishState();
      engine.trace({ kind, text: `route ${name}: ${text}` });
    };
    show({ connection: "Connecting", health: "Yellow" }, "load", "connecting");
    try {
      const { pollRoute } = await import("../../opcua/client/poll-route.js");
      await pollRoute(route, {
        signal,
        lookup,
        username,
        onConnected: (url) => {
          show({ connection: "Connected", health: "Green" }, "load", `connected to ${url}, reading only`);
        },
        onProblem: (text) => {
          const connection = text.startsWith("Tag ") ? "Connected" : "Reconnecting";
          show({ connection, health: "Yellow", lastErrorMessage: text }, "error", text);
        },
        onValue: (tag, value) => {
          if (signal.aborted) return;
          engine.use((runtime) => {
            runtime.takeReading(route, tag, readingOf(value, tag));
          });
        },
      });
    } catch (error) {
      const text = [errorMessage(error), error instanceof LotError ? error.hint : undefined].join(" ").trim();
      show({ connection: "Disconnected", health: "Red", lastErrorMessage: errorMessage(error) }, "error", text);
    }
  }
}

/** Converts a polled value for the runtime. The OPC UA client gives 64-bit integers as text. */
function readingOf(value: unknown, tag: Tag): TagReading {
  if (Array.isArray(value)) return value.map((item) => readingOf(item, tag));
  if (typeof value === "number" || typeof value === "boolean") return value;
  if (typeof value !== "string") return JSON.stringify(value);
  const isText = textOf(settingOf(tag.tag, "DATA_TYPE")?.value)?.toUpperCase() === "STRING";
  return !isText && /^-?\d+$/.test(value) ? BigInt(value) : value;
}
