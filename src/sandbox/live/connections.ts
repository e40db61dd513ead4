// The routes that `--connect` names: each polls its real OPC UA server, and never writes to it.
import { errorMessage, LotError } from "../../base/errors.js";
import { closestWord } from "../../base/near-miss.js";
import type { Bundle } from "../../compile/bundle.js";
import { routeTypeOf } from "../../project/routes/route-types.js";
import type { Tag } from "../../project/routes/tags.js";
import type { Reading } from "../../runtime/routes/tags.js";
import { parseLot } from "../../syntax/parse.js";
import { settingOf, textOf } from "../../syntax/settings.js";
import type { Route } from "../../syntax/tree.js";
import type { BrokerSide } from "../protocol/broker-side.js";
import type { RouteStatus } from "../protocol/context.js";
import type { Engine } from "./engine.js";

export function refuseUnconnectable(names: readonly string[], { definitions }: Bundle): void {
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
  }
}

export class Connections {
  private readonly broker: BrokerSide;
  private readonly engine: Engine;
  private readonly polls = new Map<string, { route: Route; stop: AbortController; ended: Promise<void> }>();

  constructor(broker: BrokerSide, engine: Engine) {
    this.broker = broker;
    this.engine = engine;
  }

  /**
   * Polls the named routes as the project's files now have them. A route that a client deploys under such a name is not
   * polled: whoever reaches the port must not choose where this machine connects.
   */
  async follow(names: readonly string[]): Promise<void> {
    for (const name of names) {
      const held = this.broker.holdings.get("route", name);
      const isFromFile = held?.source === this.engine.places.fromFiles.get(`route/${name}`)?.source;
      const route = isFromFile && held?.definition?.kind === "route" ? held.definition : undefined;
      const running = this.polls.get(name);
      if (running?.route === route) continue;
      running?.stop.abort();
      await running?.ended;
      this.polls.delete(name);
      this.broker.routeStatus.delete(name);
      if (!route || route.isDisabled) continue;
      const stop = new AbortController();
      this.polls.set(name, { route, stop, ended: this.poll(route, stop.signal) });
    }
  }

  async close(): Promise<void> {
    for (const { stop } of this.polls.values()) stop.abort();
    await Promise.all([...this.polls.values()].map(({ ended }) => ended));
  }

  private async poll(route: Route, signal: AbortSignal): Promise<void> {
    const { broker, engine } = this;
    const name = route.name.text;
    const show = (status: RouteStatus, kind: "load" | "error", text: string): void => {
      broker.routeStatus.set(name, status);
      broker.publishState();
      engine.trace({ kind, text: `route ${name}: ${text}` });
    };
    show({ connection: "Connecting", health: "Yellow" }, "load", "connecting");
    try {
      const { pollRoute } = await import("../../opcua/client/poll-route.js");
      await pollRoute(route, {
        signal,
        lookup: (store, key) => broker.holdings[store === "env" ? "env" : "secrets"].get(key),
        onConnected: (url) => {
          show({ connection: "Connected", health: "Green" }, "load", `connected to ${url}, reading only`);
        },
        onProblem: (text) => {
          const connection = text.startsWith("Tag ") ? "Connected" : "Reconnecting";
          show({ connection, health: "Yellow", lastErrorMessage: text }, "error", text);
        },
        onValue: (tag, value) => {
          engine.use((runtime) => {
            runtime.reading(route, tag, readingOf(value, tag));
          });
        },
      });
    } catch (error) {
      if (signal.aborted) return;
      const text = [errorMessage(error), error instanceof LotError ? error.hint : undefined].join(" ").trim();
      show({ connection: "Disconnected", health: "Red", lastErrorMessage: errorMessage(error) }, "error", text);
    }
  }
}

/** The client hands 64-bit integers over as text. */
function readingOf(value: unknown, tag: Tag): Reading {
  if (Array.isArray(value)) return value.map((item) => readingOf(item, tag));
  if (typeof value === "number" || typeof value === "boolean") return value;
  if (typeof value !== "string") return JSON.stringify(value);
  const isText = textOf(settingOf(tag.tag, "DATA_TYPE")?.value)?.toUpperCase() === "STRING";
  return !isText && /^-?\d+$/.test(value) ? BigInt(value) : value;
}
