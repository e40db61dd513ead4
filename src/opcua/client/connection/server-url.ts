import { LotError } from "../../../base/errors.js";
import { withoutCredentials } from "../../../base/secrets.js";

export interface ServerUrl {
  /** As the user typed it, with `opc.tcp://` and the port added if they were left out. */
  readonly text: string;
  /** Without the brackets of an IPv6 address. */
  readonly host: string;
  readonly port: number;
  /** Empty, or from its `/` on. */
  readonly path: string;
}

const PARTS = /^(?:opc\.tcp:\/\/)?(\[[\da-f:.]+(?:%\w+)?\]|[\p{L}\p{N}_.-]+)(?::(\d{1,5}))?(\/[^\p{Cc}]*)?$/iu;

export function parseServerUrl(typed: string): ServerUrl {
  if (/^[^/]*(?:\/\/[^/]*)?@/.test(typed)) {
    throw new LotError("usage", `The address ${withoutCredentials(typed)} was given with a login in it.`, {
      hint: "Give the user with --username, and the password in LOT_OPCUA_PASSWORD.",
    });
  }
  const [, host, port = "4840", path = ""] = PARTS.exec(typed.trim()) ?? [];
  if (host === undefined || Number(port) < 1 || Number(port) > 0xffff) {
    throw new LotError("usage", `\`${withoutCredentials(typed)}\` is not the address of an OPC UA server.`, {
      hint: "Write opc.tcp://host:port, such as opc.tcp://127.0.0.1:4840. No other transport is supported.",
    });
  }
  return { text: `opc.tcp://${host}:${port}${path}`, host: host.replace(/^\[|\]$/g, ""), port: Number(port), path };
}

/** The typed host and port with the path of `advertised`, whose own host is often a name that only the PLC knows. */
export function withPathOf(url: ServerUrl, advertised: string): ServerUrl {
  const path = /^[^/]*\/\/[^/]*(.*)$/.exec(advertised)?.[1] ?? url.path;
  return { ...url, path, text: url.text.slice(0, url.text.length - url.path.length) + path };
}
