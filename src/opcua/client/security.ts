// The names of security policies, modes and logins. Each list is in the order of a route's numbers.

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

export type Policy = (typeof POLICIES)[number];
export type Mode = (typeof MODES)[number];
export type Login = (typeof LOGINS)[number];

/** How a link to a server is made. It holds no password. */
export interface Link {
  readonly url: string;
  readonly policy: Policy;
  readonly mode: Mode;
  readonly login: Login;
  readonly username?: string;
}
