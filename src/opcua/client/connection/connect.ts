// Opens a session: lists the endpoints, chooses one, checks the server's certificate and logs in. It connects only to
// the host and port that were typed, and never falls back to a weaker endpoint.
import type { ClientSession, GetEndpointsResponse, NodeId, UserIdentityInfo } from "node-opcua-client";
import type * as Crypto from "node-opcua-crypto";
import { LotError } from "../../../base/errors.js";
import { loadClientLibrary, loadPackage } from "../../library.js";
import { Channel } from "./channel.js";
import { clockOffsetOf } from "./clock.js";
import {
  chooseEndpoint,
  describeEndpoint,
  reliesOnCertificate,
  sendsPasswordInClear,
  type EndpointChoice,
  type Endpoint,
} from "../security/endpoints.js";
import { discoveryFailure, sessionFailure } from "./failures.js";
import { loadIdentity, ownIdentity, type Identity } from "../security/identity.js";
import { readServerFacts } from "./server-facts.js";
import type { ConnectionProfile, Login, SecurityMode, SecurityPolicy } from "../security/policies.js";
import { parseServerUrl, withPathOf, type ServerUrl } from "./server-url.js";
import { closeSession, OpcuaSession } from "./session.js";
import { ensureTrusted, parseFingerprint, refuseDowngrade, type TrustRequest } from "../security/trust.js";

export interface ConnectOptions {
  readonly url: string;
  /** Shown in the server's list of sessions, such as `lot opcua browse`. */
  readonly name: string;
  readonly timeoutMs: number;
  /** Aborting it fails whatever is waited for, with the signal's reason. */
  readonly signal: AbortSignal;
  readonly policy?: SecurityPolicy;
  readonly mode?: SecurityMode;
  readonly username?: string;
  /** Called only when the password is about to be sent. */
  readonly password?: () => Promise<string>;
  /** Paths. `cert` and `key` stand in for our own certificate; `userCert` and `userKey` are a login. */
  readonly cert?: string;
  readonly key?: string;
  readonly userCert?: string;
  readonly userKey?: string;
  readonly trust?: string;
  readonly confirmTrust?: TrustRequest["confirm"];
  readonly warn: (text: string) => void;
}

export interface Discovery {
  readonly url: ServerUrl;
  readonly identity: Identity;
  /** The certificate to log in with. */
  readonly user?: Identity;
  readonly endpoints: readonly Endpoint[];
  readonly clockOffsetMs?: number;
}

/** Runs `work` in one session, which is closed however it ends. */
export async function withOpcuaSession<Result>(
  options: ConnectOptions,
  work: (session: OpcuaSession) => Promise<Result>,
): Promise<Result> {
  const discovery = await discover(options);
  const session = await openSession(discovery, chooseFor(discovery, options), options);
  try {
    return await work(session);
  } finally {
    await session.close();
  }
}

export async function discover(options: ConnectOptions): Promise<Discovery> {
  const url = parseServerUrl(options.url);
  if (options.trust !== undefined) parseFingerprint(options.trust);
  const user = loadPair(options.userCert, options.userKey, "--user-cert and --user-key");
  const identity = loadPair(options.cert, options.key, "--cert and --key") ?? (await ownIdentity());
  const channel = new Channel({ ...options, url, identity });
  let reply: GetEndpointsResponse | undefined;
  let clockOffsetMs: number | undefined;
  channel.client.on("receive_response", (response) => {
    if (!(response instanceof loadClientLibrary().GetEndpointsResponse)) return;
    reply = response;
    clockOffsetMs = clockOffsetOf(response.responseHeader.timestamp);
  });
  try {
    await channel.open();
  } catch (error) {
    await channel.close({ isGraceful: false });
    throw discoveryFailure(url, error);
  }
  await channel.close();
  return { url, identity, user, clockOffsetMs, endpoints: (reply?.endpoints ?? []).map(describeEndpoint) };
}

export function chooseFor({ url, endpoints, user }: Discovery, options: ConnectOptions): EndpointChoice {
  const offers = (login: Login): boolean => endpoints.some(({ logins }) => logins.includes(login));
  const isCertTheLogin = options.cert !== undefined && !offers("anonymous") && offers("certificate");
  const login = options.username !== undefined ? "username" : user || isCertTheLogin ? "certificate" : "anonymous";
  return chooseEndpoint(url.text, endpoints, { login, policy: options.policy, mode: options.mode });
}

export function linkOf(
  { url }: Discovery,
  { policy, mode, login }: EndpointChoice,
  username?: string,
): ConnectionProfile {
  return { url: url.text, policy, mode, login, username };
}

export async function openSession(
  discovery: Discovery,
  choice: EndpointChoice,
  options: ConnectOptions,
): Promise<OpcuaSession> {
  const { url, identity, clockOffsetMs } = discovery;
  const link = linkOf(discovery, choice, options.username);
  await checkTrust(discovery, choice, options);
  const user = await userOf(discovery, choice, options);

  const channel = new Channel({ ...options, url: withPathOf(url, choice.endpoint.url), identity, choice });
  // The server holds a session from the moment it has answered, even if node-opcua then rejects the answer.
  let token: NodeId | undefined;
  channel.client.on("receive_response", (response) => {
    const { CreateSessionResponse, CloseSessionResponse } = loadClientLibrary();
    if (response instanceof CreateSessionResponse) token = response.authenticationToken;
    if (response instanceof CloseSessionResponse) token = undefined;
  });
  let session: OpcuaSession;
  try {
    await channel.open();
    // Ctrl-C does not abort this step: without the reply, lot could not close the session that the server has created.
    const logIn = (): Promise<ClientSession> => channel.step(channel.client.createSession(user));
    session = new OpcuaSession(channel, await logIn(), link, { ...options, logIn });
  } catch (error) {
    if (token) await closeSession(channel, token, options.timeoutMs);
    await channel.close({ isGraceful: token !== undefined });
    throw sessionFailure({ url, link, identity, clockOffsetMs }, error);
  }
  try {
    await readServerFacts(session);
    return session;
  } catch (error) {
    await session.close();
    throw error;
  }
}

async function checkTrust(
  { url, endpoints }: Discovery,
  choice: EndpointChoice,
  options: ConnectOptions,
): Promise<void> {
  const { certificate } = choice.endpoint;
  const isSecured = choice.mode !== "None";
  const isAskedFor = options.mode === "None" || options.policy === "None";
  if (!isSecured && !isAskedFor) refuseDowngrade(url, { isPasswordInClear: sendsPasswordInClear(choice) });
  if (certificate && reliesOnCertificate(choice)) {
    await ensureTrusted({
      url,
      certificate,
      isSecured,
      offered: endpoints.flatMap((endpoint) => endpoint.certificate ?? []),
      fingerprint: options.trust === undefined ? undefined : parseFingerprint(options.trust),
      confirm: options.confirmTrust,
    });
  } else if (options.trust !== undefined && !isAskedFor) {
    throw new LotError(
      "unreachable",
      `${url.text} offers this login only without security, so --trust proves nothing.`,
      {
        hint: "To connect all the same, leave out --trust.",
      },
    );
  }
}

async function userOf(
  { url, identity, user }: Discovery,
  choice: EndpointChoice,
  options: ConnectOptions,
): Promise<UserIdentityInfo> {
  const { UserTokenType } = loadClientLibrary();
  switch (choice.login) {
    case "anonymous":
      return { type: UserTokenType.Anonymous };
    case "username": {
      if (sendsPasswordInClear(choice)) {
        options.warn(`${url.text} encrypts neither the connection nor the login: the password is sent in clear.`);
      }
      const password = (await options.password?.()) ?? "";
      return { type: UserTokenType.UserName, userName: options.username ?? "", password };
    }
    case "certificate": {
      const { keyOperationsFromPrivateKey, makePrivateKeyFromPem } = loadPackage("node-opcua-crypto") as typeof Crypto;
      const { certificate, keyPem } = user ?? identity;
      const keyOperations = keyOperationsFromPrivateKey(makePrivateKeyFromPem(keyPem));
      return { type: UserTokenType.Certificate, certificateData: certificate, keyOperations };
    }
  }
}

function loadPair(certificate: string | undefined, key: string | undefined, flags: string): Identity | undefined {
  if (certificate !== undefined && key !== undefined) return loadIdentity(certificate, key);
  if (certificate === undefined && key === undefined) return undefined;
  throw new LotError("usage", `${flags} go together.`, { hint: "Give both." });
}
