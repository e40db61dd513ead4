// Status codes, by name: every name starts with Good, Uncertain or Bad.
import type { StatusCode } from "node-opcua-client";
import { errorMessage, LotError } from "../../../base/errors.js";

/** The server refused a whole request, or did not answer it in time. The session is still good. */
export class ServiceError extends LotError {
  readonly status: string;

  constructor(status: string, service: string, cause?: unknown) {
    const isLate = status === "BadTimeout";
    super(
      isLate ? "unreachable" : "refused",
      isLate
        ? `The server did not answer a ${service} request in time.`
        : `The server refused a ${service} request: ${status}.`,
      { cause, hint: isLate ? "Give it longer with --timeout." : undefined },
    );
    this.status = status;
  }
}

export function isGood(status: string): boolean {
  return status.startsWith("Good");
}

export function isBad(status: string): boolean {
  return status.startsWith("Bad");
}

/** Without the flags that node-opcua appends after a `#`. */
export function nameOfStatus(code: StatusCode): string {
  const { name } = code;
  return name.includes("#") ? name.slice(0, name.indexOf("#")) : name;
}

/** The status behind one of node-opcua's errors, which some hold in a response and some only in their text. */
export function statusIn(error: unknown): string | undefined {
  const { response } = error as { response?: { responseHeader?: { serviceResult?: StatusCode } } };
  const code = response?.responseHeader?.serviceResult;
  return code ? nameOfStatus(code) : /\bBad[A-Z]\w+/.exec(errorMessage(error))?.[0];
}

export function isMissingNode(status: string): boolean {
  return status === "BadNodeIdUnknown" || status === "BadNodeIdInvalid";
}

export function isTooLarge(status: string): boolean {
  return /^Bad(?:RequestTooLarge|ResponseTooLarge|EncodingLimitsExceeded|TcpMessageTooLarge)$/.test(status);
}

/** Whether nothing more can be done in the session. */
export function endsSession(status: string): boolean {
  return /^Bad(?:Session(?:IdInvalid|Closed|NotActivated)|SecureChannel\w+|ConnectionClosed|ServerHalted|Shutdown)$/.test(
    status,
  );
}

/** Adds `hint` to the error of a write or call that got no reply, to say that its outcome is unknown. */
export function unknownOutcome(cause: unknown, hint: string): unknown {
  if (cause instanceof ServiceError && cause.status === "BadResponseTooLarge") {
    return new LotError("refused", `The server's reply was too large to send (${cause.status}).`, { hint, cause });
  }
  if (!(cause instanceof LotError) || cause.kind !== "unreachable") return cause;
  // A server that no longer knows the session has answered, and has done nothing.
  return statusIn(cause)?.startsWith("BadSession")
    ? new LotError("unreachable", `${cause.message} Nothing was changed.`, { hint: cause.hint, cause })
    : new LotError("unreachable", cause.message, { hint, cause });
}
