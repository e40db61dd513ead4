// LOT_ALLOWED_BROKERS and LOT_ALLOWED_VARIABLES: what a checkout may make lot connect to, and send there.
import picomatch from "picomatch";
import { LotError } from "../../base/errors.js";
import { withoutCredentials } from "../../base/secrets.js";
import { escapeRegExp } from "../../base/text.js";
import { DEFAULT_PORTS } from "./address.js";

type Environment = Readonly<Record<string, string | undefined>>;

const PORTS: Readonly<Record<string, number>> = { ...DEFAULT_PORTS, "opc.tcp:": 4840 };
const ADDRESS = /^([a-z.]+:)\/\/(\[[^\]]+\]|[^:/@?#[\]]+)(?::(\d+))?(?:\/|$)/;

/** Throws unless LOT_ALLOWED_BROKERS is unset, or lists the scheme, host and port of `url`. */
export function refuseUnlistedAddress(url: string, { LOT_ALLOWED_BROKERS: list }: Environment = process.env): void {
  if (list === undefined) return;
  if (
    entriesOf(list)
      .map(patternOf)
      .some((pattern) => pattern.test(originOf(url) ?? ""))
  )
    return;
  throw new LotError(
    "usage",
    `${withoutCredentials(url)} is not in LOT_ALLOWED_BROKERS, so lot does not connect to it.`,
    {
      hint: "If the address is right, add its scheme://host:port where that variable is set.",
    },
  );
}

/** Whether the checkout may have the environment variable `name` read. */
export function isAllowedVariable(name: string, env: Environment = process.env): boolean {
  const globs = entriesOf(env.LOT_ALLOWED_VARIABLES ?? "");
  return env.LOT_ALLOWED_BROKERS === undefined || picomatch.isMatch(name, globs, { nonegate: true });
}

function entriesOf(list: string): string[] {
  return list.match(/[^\s,]+/g) ?? [];
}

function patternOf(entry: string): RegExp {
  const origin = originOf(entry);
  // `*` takes no dot, nor a mark such as `;`, at which the MQTT library would end the host's name.
  if (origin !== undefined)
    return new RegExp(
      `^${origin
        .split("*")
        .map(escapeRegExp)
        .join(String.raw`[\w-]*`)}$`,
    );
  throw new LotError("usage", `\`${withoutCredentials(entry)}\` in LOT_ALLOWED_BROKERS is not an address.`, {
    hint: "Write scheme://host or scheme://host:port, such as mqtts://*.plant.example:8883.",
  });
}

/** `scheme://host:port` in lower case, with the scheme's usual port if `url` has none. */
function originOf(url: string): string | undefined {
  const [, scheme = "", host = "", port] = ADDRESS.exec(url.toLowerCase()) ?? [];
  const usualPort = PORTS[scheme];
  return usualPort === undefined ? undefined : `${scheme}//${host}:${Number(port ?? usualPort)}`;
}
