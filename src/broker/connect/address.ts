import { LotError } from "../../base/errors.js";
import { withoutCredentials } from "../../base/secrets.js";

/** 1 is the text dialect of broker 1.x, 2 the JSON envelope of broker 2.x. */
export type Protocol = 1 | 2;

/** Where a broker is, and how to log in to it. */
export interface BrokerAddress {
  /** Normalized to have a port and no credentials, so it identifies the broker and is safe to print. */
  readonly url: string;
  /** The name of its target, if it has one. */
  readonly name?: string;
  readonly username?: string;
  readonly password?: string;
  /** Paths of PEM files. */
  readonly ca?: string;
  readonly cert?: string;
  readonly key?: string;
  /** If undefined, the broker is probed for its protocol. */
  readonly protocol?: Protocol;
}

export const DEFAULT_PORTS: Readonly<Record<string, number>> = {
  "mqtt:": 1883,
  "mqtts:": 8883,
  "ws:": 80,
  "wss:": 443,
};

/** `from` says where the text was found, for the error. */
export function parseBrokerUrl(text: string, from: string): Pick<BrokerAddress, "url" | "username" | "password"> {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const defaultPort = DEFAULT_PORTS[url?.protocol ?? ""];
  if (!url?.hostname || defaultPort === undefined) {
    throw new LotError("usage", `\`${withoutCredentials(text)}\` (from ${from}) is not the URL of a broker.`, {
      hint: "Write mqtt://host:1883, mqtts://host:8883, ws://host:5000/mqtt or wss://host/mqtt.",
    });
  }
  const path = url.pathname === "/" ? "" : url.pathname;
  // Ignoring the rest of the URL would name another broker: in `mqtt://ana:12#34@depot` the host is `ana`.
  if ((path + url.search + url.hash).includes("@")) {
    throw new LotError("usage", `The login in the URL from ${from} holds a #, ? or /, which ends the host's name.`, {
      hint: "Leave the login out of the URL: give --username, and set LOT_PASSWORD.",
    });
  }
  if (url.search !== "" || url.hash !== "" || (path !== "" && !url.protocol.startsWith("ws"))) {
    throw new LotError("usage", `The URL from ${from} goes on after \`${url.protocol}//${url.host}\`.`, {
      hint: "A port follows a colon, as in mqtt://host:1884. Only ws:// and wss:// take a path, and none takes a ? or #.",
    });
  }
  return {
    url: `${url.protocol}//${url.hostname.toLowerCase()}:${url.port || defaultPort}${path}`,
    username: decoded(url.username),
    password: decoded(url.password),
  };
}

export function isEncrypted({ url }: BrokerAddress): boolean {
  return /^(?:mqtts|wss):/.test(url);
}

export function isLoopback({ url }: BrokerAddress): boolean {
  return /^(?:127(?:\.\d+){3}|localhost|\[::1\])$/.test(new URL(url).hostname);
}

/** The name to use in messages: the target's name, or else the URL. */
export function nameOf({ name, url }: Pick<BrokerAddress, "name" | "url">): string {
  return name ?? url;
}

function decoded(part: string): string | undefined {
  try {
    return decodeURIComponent(part) || undefined;
  } catch {
    return part;
  }
}
