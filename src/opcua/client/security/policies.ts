// The names of security policies, modes and logins. A name's index is the number that a route's config uses for it.
import { LotError } from "../../../base/errors.js";

export const POLICIES = [
  "None",
  "Basic128Rsa15",
  "Basic256",
  "Basic256Sha256",
  "Aes128_Sha256_RsaOaep",
  "Aes256_Sha256_RsaPss",
] as const;

/** A route's `MESSAGE_SECURITY` is one less than the standard's MessageSecurityMode. */
export const MODES = ["None", "Sign", "SignAndEncrypt"] as const;

export const LOGINS = ["anonymous", "username", "certificate"] as const;

export type SecurityPolicy = (typeof POLICIES)[number];
export type SecurityMode = (typeof MODES)[number];
export type Login = (typeof LOGINS)[number];

/** How to connect to a server: its URL, security and kind of login. It holds no password. */
export interface ConnectionProfile {
  readonly url: string;
  readonly policy: SecurityPolicy;
  readonly mode: SecurityMode;
  readonly login: Login;
  readonly username?: string;
}

/** With no server to ask, the flags alone say how the broker will connect. */
export function profileFromFlags(
  url: string,
  {
    policy,
    mode,
    username,
    userCert,
  }: Partial<Pick<ConnectionProfile, "policy" | "mode" | "username">> & { readonly userCert?: string },
): ConnectionProfile {
  const login = username !== undefined ? "username" : userCert !== undefined ? "certificate" : "anonymous";
  if ([policy, mode].every((each) => each === undefined || each === "None"))
    return { url, login, username, policy: "None", mode: "None" };
  if (policy === "None" || mode === "None")
    throw new LotError("usage", "--policy and --mode are either both None, or neither.");
  return { url, login, username, policy: policy ?? "Basic256Sha256", mode: mode ?? "SignAndEncrypt" };
}
