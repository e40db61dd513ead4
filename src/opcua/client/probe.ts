import type { BuildInfo } from "node-opcua";
import { LotError } from "../../base/errors.js";
import { loadClientLibrary } from "../library.js";
import type { CertificateFacts } from "./security/certificate.js";
import { clockOffsetOf } from "./connection/clock.js";
import { chooseFor, discover, linkOf, openSession, type ConnectOptions } from "./connection/connect.js";
import type { Endpoint } from "./security/endpoints.js";
import { goodValue, readAttribute } from "./services/read.js";
import type { ConnectionProfile } from "./security/policies.js";
import type { Limits, OpcuaSession } from "./connection/session.js";
import { isTrusted } from "./security/trust.js";

export interface Probe {
  readonly url: string;
  readonly application?: { readonly name?: string; readonly uri?: string };
  readonly endpoints: readonly (Pick<Endpoint, "url" | "policy" | "mode" | "logins"> & {
    readonly isChosen: boolean;
  })[];
  readonly certificate?: CertificateFacts & { readonly isTrusted: boolean };
  readonly ownCertificate: CertificateFacts & { readonly path: string };
  /** How far the server's clock is ahead. */
  readonly clockOffsetMs?: number;
  /** Set only if a session was opened with it. */
  readonly link?: ConnectionProfile;
  readonly product?: string;
  readonly state?: string;
  readonly namespaces?: readonly string[];
  readonly limits?: Limits;
}

const [CURRENT_TIME, STATE, BUILD_INFO] = ["i=2258", "i=2259", "i=2260"];

/** Learns what it can of a server. If no session can be opened, that is only its endpoints, and `failure` says why. */
export async function probe(options: ConnectOptions): Promise<{ probe: Probe; failure?: LotError }> {
  const discovery = await discover(options);
  const { url, endpoints, identity, clockOffsetMs } = discovery;
  let chosen: Endpoint | undefined;
  let inside: Partial<Probe> = {};
  let failure: LotError | undefined;
  try {
    const choice = chooseFor(discovery, options);
    chosen = choice.endpoint;
    const session = await openSession(discovery, choice, options);
    inside = {
      link: linkOf(discovery, choice, options.username),
      ...(await readStatus(session).finally(() => session.close())),
    };
  } catch (error) {
    if (!(error instanceof LotError) || error.kind === "interrupted") throw error;
    failure = error;
  }
  const certificate = chosen?.certificate ?? endpoints.find((endpoint) => endpoint.certificate)?.certificate;
  const server = endpoints[0]?.description.server;
  return {
    failure,
    probe: {
      url: url.text,
      application: server && {
        name: server.applicationName.text ?? undefined,
        uri: server.applicationUri ?? undefined,
      },
      endpoints: endpoints.map((each) => ({
        url: each.url,
        policy: each.policy,
        mode: each.mode,
        logins: each.logins,
        isChosen: each === chosen,
      })),
      certificate: certificate && { ...certificate, isTrusted: isTrusted(url, certificate) },
      ownCertificate: { path: identity.path, ...identity.facts },
      ...inside,
      clockOffsetMs: inside.clockOffsetMs ?? clockOffsetMs,
    },
  };
}

async function readStatus(session: OpcuaSession): Promise<Partial<Probe>> {
  const [time, state, build] = (await readAttribute(session, [CURRENT_TIME, STATE, BUILD_INFO], "Value")).map(
    goodValue,
  );
  const { manufacturerName, productName, softwareVersion } = (build ?? {}) as Partial<BuildInfo>;
  return {
    product: [manufacturerName, productName, softwareVersion].filter(Boolean).join(", ") || undefined,
    state: typeof state === "number" ? loadClientLibrary().ServerState[state] : undefined,
    clockOffsetMs: typeof time === "object" ? clockOffsetOf(time as Date) : undefined,
    namespaces: session.namespaces,
    limits: session.limits,
  };
}
