// A message and a hint for each way in which connecting fails. node-opcua's own messages are not shown where the cause
// is known, since it reports a timeout as a possible rejection.
import { errorCode, errorMessage, LotError } from "../../../base/errors.js";
import { validityRemark } from "../security/certificate.js";
import { clockRemark } from "./clock.js";
import type { Identity } from "../security/identity.js";
import type { ConnectionProfile } from "../security/policies.js";
import type { ServerUrl } from "./server-url.js";
import { statusIn } from "./status.js";

/** A failure that may pass by itself, as when the PLC restarts. */
export class ConnectionLost extends LotError {
  constructor(message: string, details: { hint?: string; cause?: unknown } = {}) {
    super("unreachable", message, details);
  }
}

export interface Attempt {
  readonly url: ServerUrl;
  readonly link: ConnectionProfile;
  readonly identity: Identity;
  readonly clockOffsetMs?: number;
}

export function dialFailure({ host, port }: ServerUrl, cause: unknown): LotError {
  switch (errorCode(cause)) {
    case "ENOTFOUND":
    case "EAI_AGAIN":
      return new ConnectionLost(`The name ${host} was not found.`, {
        hint: "Check its spelling, or give the IP address.",
        cause,
      });
    case "ECONNREFUSED":
      return new ConnectionLost(`${host} refused the connection on port ${port}.`, {
        hint: "The machine answers, but nothing listens there. Check the port, and that its OPC UA server is switched on.",
        cause,
      });
    case "ETIMEDOUT":
      return new ConnectionLost(`The connection to ${host} on port ${port} timed out.`, {
        hint: "Check the address, the cable and any firewall, and that this machine is in the same subnet.",
        cause,
      });
    case "EHOSTUNREACH":
    case "ENETUNREACH":
      return new ConnectionLost(`There is no route to ${host}.`, {
        hint: "Check the address and the cable, and that this machine is in the same subnet.",
        cause,
      });
    default:
      return new ConnectionLost(`The connection to ${host} on port ${port} failed: ${errorMessage(cause)}`, { cause });
  }
}

export function notOpcua({ host, port }: ServerUrl): LotError {
  return new LotError("unreachable", `What listens on ${host}, port ${port}, is not an OPC UA server.`, {
    hint: "Check the port. 4840 is the usual one; Kepware takes 49320 and Ignition 62541.",
  });
}

export function discoveryFailure(url: ServerUrl, cause: unknown): LotError {
  if (cause instanceof LotError) return cause;
  const status = statusIn(cause);
  if (status !== undefined && isBusy(status)) return busy(url, status, cause);
  const other = url.path.endsWith("/discovery") ? undefined : `${url.text.replace(/\/$/, "")}/discovery`;
  const reason = status
    ? `refused to list its endpoints: ${status}`
    : "closed the connection before it listed its endpoints";
  return new ConnectionLost(`${url.text} ${reason}.`, {
    hint: `Check the port and the path.${other ? ` Some servers, such as Ignition, list them only at ${other}.` : ""}`,
    cause,
  });
}

export function sessionFailure(attempt: Attempt, cause: unknown): LotError {
  if (cause instanceof LotError) return cause;
  const { url, link, identity } = attempt;
  const status = statusIn(cause) ?? "";
  const fail = (message: string, hint: string): LotError => new LotError("unreachable", message, { hint, cause });
  const clock = clockRemark(attempt.clockOffsetMs);
  const withClock = (text: string): string => (clock ? `${text} ${clock}, which can cause this.` : text);

  if (errorMessage(cause).includes("Invalid server Nonce")) {
    return fail(
      `${url.text} sent a nonce shorter than the 32 bytes that the standard requires. The server is at fault.`,
      "Update its firmware. lot cannot connect to it, but a route can: set SUPPRESS_NONCE_VALIDATION_ERRORS true.",
    );
  }
  if (status === "BadTooManySessions") {
    return fail(
      `${url.text} has no free session: other clients hold them all (${status}).`,
      "Close another client. A session that was abandoned is freed when it times out, often within a minute.",
    );
  }
  if (isBusy(status)) return busy(url, status, cause);
  if (/^Bad(?:UserAccessDenied|IdentityToken\w+|UserSignatureInvalid)$/.test(status)) {
    if (link.login === "anonymous") {
      return fail(`${url.text} refused an anonymous login (${status}).`, "Log in with --username NAME.");
    }
    if (link.login === "certificate") {
      return fail(
        withClock(`${url.text} refused the login by certificate (${status}).`),
        "Add it to a user on the server.",
      );
    }
    return fail(
      `${url.text} refused the login for user \`${link.username ?? ""}\` (${status}).`,
      "Check --username, and the password in LOT_OPCUA_PASSWORD.",
    );
  }

  const { subject, sha1, applicationUri } = identity.facts;
  const ours = `${identity.path} (${subject}, SHA-1 ${sha1})`;
  if (status === "BadCertificateUriInvalid") {
    return fail(
      `${url.text} refused the application URI of our certificate, ${applicationUri ?? "which has none"} (${status}).`,
      `${ours} needs a URI as its subject alternative name.`,
    );
  }
  if (/^Bad(?:Certificate(?:Issuer)?TimeInvalid|InvalidTimestamp)$/.test(status)) {
    const remark = validityRemark(identity.facts);
    return fail(
      withClock(`${url.text} refused the time of our certificate or request (${status}).`),
      remark ? `${ours} ${remark}. Replace it.` : "Set the clocks of the server and of this machine.",
    );
  }
  // A server need not say why it turns a certificate away, and many just close the connection.
  const isClosed = status === "" || /^Bad(?:SecureChannelClosed|ConnectionClosed|TcpInternalError)$/.test(status);
  if (/^Bad(?:Certificate\w+|SecurityChecksFailed)$/.test(status) || (isClosed && link.mode !== "None")) {
    const what = isClosed
      ? "closed the secure connection, most likely to refuse our certificate"
      : `refused our certificate (${status})`;
    const message = withClock(`${url.text} ${what}.`);
    const hint = `Trust it on the server, where it may wait among the rejected ones, and try again. It is ${ours}.`;
    return isClosed ? new ConnectionLost(message, { hint, cause }) : fail(message, hint);
  }
  if (isClosed) return new ConnectionLost(withClock(`${url.text} made no session: ${firstLine(cause)}.`), { cause });
  return fail(withClock(`${url.text} refused a session: ${status}.`), "The server's own log may say why.");
}

function isBusy(status: string): boolean {
  return /^Bad(?:\w*TooBusy|\w*NotEnoughResources|MaxConnectionsReached|ServerHalted|Shutdown|OutOfService)$/.test(
    status,
  );
}

function busy(url: ServerUrl, status: string, cause: unknown): LotError {
  return new ConnectionLost(`${url.text} takes no connection now (${status}).`, {
    hint: "It may be starting, or have all the clients that it allows. Try again in a minute.",
    cause,
  });
}

function firstLine(error: unknown): string {
  return (
    errorMessage(error)
      .replace(/^[^]*Err = \(([^]*)\)$/, "$1")
      .trim()
      .split("\n")[0] ?? ""
  );
}
