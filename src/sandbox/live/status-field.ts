import type { Answer } from "../../runtime/host.js";
import type { RouteStatus } from "../protocol/context.js";

/** `Route.CONNECTED` and `Route.HEALTH`. What the other fields hold is not documented. */
export function statusField({ connection, health }: RouteStatus, name: string): Answer {
  if (name === "CONNECTED") return { kind: "text", text: String(connection === "Connected") };
  return name === "HEALTH" ? { kind: "text", text: health } : { kind: "unasked" };
}
