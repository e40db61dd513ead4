import { LotError } from "../../../base/errors.js";
import { goodValue, readAttribute, statusOf } from "../services/read.js";
import type { Limits, OpcuaSession } from "./session.js";

const NAMESPACE_ARRAY = "i=2255";

const LIMIT_NODES: Record<keyof Limits, string> = {
  read: "i=11705",
  write: "i=11707",
  browse: "i=11710",
  monitoredItems: "i=11714",
  continuationPoints: "i=2735",
  byteStringLength: "i=12911",
};

/** Reads the server's namespaces and limits into the session. */
export async function readServerFacts(session: OpcuaSession): Promise<void> {
  const [namespaces, ...limits] = await readAttribute(
    session,
    [NAMESPACE_ARRAY, ...Object.values(LIMIT_NODES)],
    "Value",
  );
  const uris = goodValue(namespaces);
  if (!Array.isArray(uris)) {
    const status = statusOf(namespaces);
    throw new LotError("unreachable", `${session.link.url} does not let this login read its namespaces (${status}).`, {
      hint: "Log in as a user with the right to read, with --username.",
    });
  }
  session.namespaces = uris.map((uri: unknown) => (typeof uri === "string" ? uri : ""));
  session.limits = Object.fromEntries(
    Object.keys(LIMIT_NODES).flatMap((name, index) => {
      const value = goodValue(limits[index]);
      return typeof value === "number" && value > 0 ? [[name, value]] : [];
    }),
  );
}
