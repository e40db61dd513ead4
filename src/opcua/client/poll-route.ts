// Polls the tags of an OPCUA route, as a broker would. It only ever reads.
import { LotError } from "../../base/errors.js";
import { groupBy } from "../../base/group-by.js";
import { intervalMs } from "../../language/literals/schedule.js";
import { tagsOf, type Tag } from "../../project/routes/tags.js";
import { settingOf } from "../../syntax/tree/settings.js";
import type { Block, Route } from "../../syntax/tree/tree.js";
import { pause, withReconnection } from "./connection/reconnect.js";
import type { OpcuaSession } from "./connection/session.js";
import { isBad } from "./connection/status.js";
import { readingOf, type PlainValue } from "./nodes/values.js";
import {
  refuseUnlistedEndpoint,
  resolveAddresses,
  routeConfigOf,
  resolveSettingText,
  type Lookup,
  type RouteConfig,
} from "./route-config.js";
import { readAttribute } from "./services/read.js";

export interface PollOptions {
  /** Aborting it closes the session and ends the polling. */
  readonly signal: AbortSignal;
  /** Each value that is not bad, at each poll, unscaled. 64-bit integers and non-finite numbers are strings. */
  readonly onValue: (tag: Tag, value: PlainValue) => void;
  /** A lost or restored connection, or a tag that cannot be read: each once, until it changes. */
  readonly onProblem: (text: string) => void;
  readonly onConnected?: (url: string) => void;
  readonly lookup?: Lookup;
  /** In place of the route's own user, if it logs in by one. */
  readonly username?: string;
  readonly timeoutMs?: number;
}

const DEFAULT_INTERVAL_MS = 1000;
const SHORTEST_INTERVAL_MS = 50;

/**
 * Runs until the signal aborts, and reconnects whenever the link is down. It throws a LotError for what waiting does not
 * cure, such as a refused login or a certificate that `lot opcua probe` has not yet been told to trust.
 */
export async function pollRoute(route: Route, options: PollOptions): Promise<void> {
  const { signal, onProblem, lookup = () => undefined, timeoutMs = 15_000 } = options;
  const config = routeConfigOf(route, lookup);
  const { url, policy, mode, login } = config;
  const name = route.name.text;
  if (url === undefined) {
    throw new LotError("input", `Route \`${name}\` has no ENDPOINT_URL whose value is known here.`, {
      hint: "If it comes from GET ENV, add --env NAME=URL.",
    });
  }
  refuseUnlistedEndpoint(url);
  if (login === "certificate") {
    throw new LotError("input", `Route \`${name}\` logs in by a certificate, which only the broker has.`);
  }
  const username = options.username ?? config.username;
  const password = (username === config.username ? config.password : undefined) ?? process.env.LOT_OPCUA_PASSWORD;
  if (login === "username" && username === undefined) {
    throw new LotError("input", `Route \`${name}\` logs in with a user name that only the broker knows.`, {
      hint: "Add --username NAME.",
    });
  }
  if (login === "username" && password === undefined) {
    throw new LotError("input", `Route \`${name}\` logs in with a password that is not known here.`, {
      hint: "Set LOT_OPCUA_PASSWORD.",
    });
  }
  await withReconnection(
    {
      url,
      policy,
      mode,
      signal,
      timeoutMs,
      name: `lot sandbox ${name}`,
      username: login === "username" ? username : undefined,
      password: () => Promise.resolve(password ?? ""),
      warn: onProblem,
      retriesFirstConnect: true,
      onLost: ({ message }) => {
        onProblem(`${message} Trying again.`);
      },
    },
    async (session, established) => {
      established();
      options.onConnected?.(session.link.url);
      await poll(session, route, config, { ...options, lookup });
    },
  );
}

async function poll(
  session: OpcuaSession,
  route: Route,
  config: RouteConfig,
  options: PollOptions & { lookup: Lookup },
): Promise<void> {
  const { signal, onValue, onProblem, lookup } = options;
  const blocks = tagsOf(route);
  const addresses = blocks.map(({ tag }) => resolveSettingText(tag, lookup, "ADDRESS") ?? "");
  const tags = (await resolveAddresses(session, addresses, config.browseRoot)).flatMap((resolution, index) => {
    const block = blocks[index];
    if (!resolution.node) onProblem(`Tag \`${block?.name ?? ""}\`: ${resolution.message}`);
    return block && resolution.node ? [{ tag: block, nodeId: resolution.node.nodeId, status: "Good" }] : [];
  });
  const groups = [...groupBy(tags, ({ tag }) => intervalOf(tag.mapping))].map(([everyMs, members]) => ({
    everyMs,
    members,
    dueAt: 0,
  }));
  do {
    for (const group of groups.filter(({ dueAt }) => dueAt <= performance.now())) {
      group.dueAt = performance.now() + group.everyMs;
      const results = await readAttribute(
        session,
        group.members.map(({ nodeId }) => nodeId),
        "Value",
      );
      for (const [index, member] of group.members.entries()) {
        const { status, value } = results[index] ? readingOf(results[index]) : { status: "BadNoData", value: null };
        if (!isBad(status) && value !== null) onValue(member.tag, value);
        if (isBad(status) && status !== member.status) onProblem(`Tag \`${member.tag.name}\` reads ${status}.`);
        member.status = status;
      }
    }
  } while (!(await pause(Math.max(0, Math.min(...groups.map(({ dueAt }) => dueAt)) - performance.now()), signal)));
}

function intervalOf(mapping: Block): number {
  const every = settingOf(mapping, "EVERY")?.value;
  return Math.max(
    (every?.kind === "interval" ? intervalMs(every) : undefined) ?? DEFAULT_INTERVAL_MS,
    SHORTEST_INTERVAL_MS,
  );
}
