import { errorCode, errorMessage, LotError } from "../../base/errors.js";
import { isEncrypted, type BrokerAddress } from "./address.js";

const UNTRUSTED =
  /SELF_SIGNED|UNABLE_TO_VERIFY|UNABLE_TO_GET_ISSUER|CERT_UNTRUSTED|CERT_SIGNATURE|INVALID_(?:CA|PURPOSE)/;
const CHECK_ADDRESS = "Check the address and the port, and that the broker runs.";

/** The error for a failed connection, with a hint. `cause` is undefined if the server closed the connection silently. */
export function connectFailure(address: BrokerAddress, cause: unknown): LotError {
  const [problem, hint] = explain(address, cause);
  return new LotError("unreachable", `${address.url} ${problem}`, { hint, cause });
}

/** Whether the broker refused the login, in which case a retry is useless. */
export function isLoginRefused(error: LotError): boolean {
  const code = returnCodeOf(error.cause);
  return code === 4 || code === 5;
}

function explain(address: BrokerAddress, cause: unknown): [problem: string, hint: string] {
  const returnCode = returnCodeOf(cause);
  if (returnCode === 4 || returnCode === 5) {
    return address.username === undefined
      ? ["refused the login without a user name.", "Name a user with --username, and set LOT_PASSWORD."]
      : [
          `refused the login for user \`${address.username}\`.`,
          "Set LOT_PASSWORD, or choose another user with --username.",
        ];
  }
  const code = errorCode(cause) ?? "";
  const words = cause === undefined ? "" : errorMessage(cause).split("\n")[0] || code;
  if (returnCode !== undefined) return [`turned the connection down: ${words}.`, "It may still be starting."];
  if (UNTRUSTED.test(code)) {
    return [
      `has a certificate that does not verify: ${words}. No login was sent.`,
      "Name the certificate of its authority with --ca FILE.",
    ];
  }
  if (code === "ERR_TLS_CERT_ALTNAME_INVALID") {
    return [`has a certificate for another name: ${words}. No login was sent.`, "Connect by a name that it lists."];
  }
  if (code.startsWith("CERT_")) {
    return [
      `has a certificate that does not verify: ${words}. No login was sent.`,
      "Renew it, or check this machine's clock.",
    ];
  }
  if (/certificate[ _]required|bad[ _]certificate|unknown[ _]ca|handshake[ _]failure/i.test(`${code} ${words}`)) {
    return address.cert === undefined
      ? ["asks for a client certificate.", "Give one with --cert and --key."]
      : ["refused the client certificate.", "Use one that was issued by an authority which the broker trusts."];
  }
  if (/wrong[ _]version[ _]number|packet[ _]length[ _]too[ _]long/i.test(`${code} ${words}`)) {
    return ["does not speak TLS on that port.", "Check the port: MQTT over TLS is usually on 8883."];
  }
  if (code === "ECONNREFUSED") return ["could not be reached: the connection was refused.", CHECK_ADDRESS];
  if (code === "ENOTFOUND" || code === "EAI_AGAIN") return ["could not be reached: no such host.", CHECK_ADDRESS];
  if (cause === undefined || code === "ECONNRESET" || code === "EPIPE") {
    return [
      "closed the connection before the login was answered.",
      isEncrypted(address)
        ? "Check that the port is for TLS, and whether the broker wants a client certificate that it trusts (--cert, --key)."
        : "If that port is for TLS or WebSocket, write mqtts://, ws:// or wss://.",
    ];
  }
  const hint = address.url.startsWith("ws")
    ? `${CHECK_ADDRESS} Broker 2.22 serves WebSocket under /mqtt.`
    : CHECK_ADDRESS;
  return [`could not be reached: ${words}.`, hint];
}

function returnCodeOf(cause: unknown): number | undefined {
  const hasCode = typeof cause === "object" && cause !== null && "code" in cause;
  return hasCode && typeof cause.code === "number" ? cause.code : undefined;
}
