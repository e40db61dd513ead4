// A server's endpoints, and how lot chooses one.
import type { EndpointDescription, UserTokenPolicy } from "node-opcua-client";
import { LotError } from "../../../base/errors.js";
import { listed } from "../../../base/text.js";
import { factsOfCertificate, type CertificateFacts } from "./certificate.js";
import { LOGINS, MODES, type Login, type SecurityMode, type SecurityPolicy } from "./policies.js";

export interface Endpoint {
  /** As the server advertises it. lot never connects to this host. */
  readonly url: string;
  readonly policy: string;
  readonly mode: string;
  readonly logins: readonly string[];
  readonly certificate?: CertificateFacts;
  readonly description: EndpointDescription;
}

export interface EndpointRequest {
  readonly login: Login;
  readonly policy?: SecurityPolicy;
  readonly mode?: SecurityMode;
}

export interface EndpointChoice {
  readonly endpoint: Endpoint;
  readonly policy: SecurityPolicy;
  readonly mode: SecurityMode;
  readonly login: Login;
  readonly token: UserTokenPolicy;
  /** The policy that protects the password or signs the user's certificate. */
  readonly tokenPolicy: string;
}

/** Weakest first. Basic128Rsa15 is missing: it decrypts with a padding that Node has disabled as unsafe. */
const USABLE: readonly string[] = [
  "None",
  "Basic256",
  "Aes128_Sha256_RsaOaep",
  "Basic256Sha256",
  "Aes256_Sha256_RsaPss",
];

/** The policies that can protect a password. A client only encrypts it, for which Basic128Rsa15 still works. */
const USABLE_FOR_TOKENS = USABLE.toSpliced(1, 0, "Basic128Rsa15");

const FLAG_FOR: Record<Login, string> = {
  anonymous: "no login flag",
  username: "--username NAME",
  certificate: "--user-cert FILE --user-key FILE",
};

export function describeEndpoint(description: EndpointDescription): Endpoint {
  const tokens = description.userIdentityTokens ?? [];
  return {
    url: description.endpointUrl ?? "",
    policy: policyName(description.securityPolicyUri) ?? "None",
    mode: MODES[description.securityMode - 1] ?? "Invalid",
    logins: [...new Set(tokens.map(loginOf))],
    certificate: readableCertificate(description.serverCertificate),
    description,
  };
}

/** The strongest endpoint that fits the request. If none does, the error lists what the server offers. */
export function chooseEndpoint(url: string, endpoints: readonly Endpoint[], request: EndpointRequest): EndpointChoice {
  const overTcp = endpoints.filter((endpoint) => !/^(?:https?|opc\.(?:https|wss)):/i.test(endpoint.url));
  const requested = overTcp.filter(
    ({ policy, mode }) => policy === (request.policy ?? policy) && mode === (request.mode ?? mode),
  );
  const usable = requested.filter(isUsable).sort((a, b) => strengthOf(b) - strengthOf(a));
  for (const endpoint of usable) {
    const [best] = (endpoint.description.userIdentityTokens ?? [])
      .filter((token) => loginOf(token) === request.login)
      .map((token) => ({ token, tokenPolicy: policyName(token.securityPolicyUri) ?? endpoint.policy }))
      .filter(({ tokenPolicy }) => request.login === "anonymous" || USABLE_FOR_TOKENS.includes(tokenPolicy))
      .sort((a, b) => USABLE_FOR_TOKENS.indexOf(b.tokenPolicy) - USABLE_FOR_TOKENS.indexOf(a.tokenPolicy));
    if (best)
      return {
        ...best,
        endpoint,
        policy: endpoint.policy as SecurityPolicy,
        mode: endpoint.mode as SecurityMode,
        login: request.login,
      };
  }

  const offer = `It offers ${listed([...new Set(overTcp.map(renderOffer))])}.`;
  if (overTcp.length === 0) {
    throw new LotError("unreachable", `${url} offers no opc.tcp endpoint.`, {
      hint: "It may be a discovery server. Give the port of the OPC UA server itself.",
    });
  }
  if (requested.length === 0) {
    const wanted = [request.policy && `policy ${request.policy}`, request.mode && `mode ${request.mode}`]
      .filter(Boolean)
      .join(" and ");
    throw new LotError("unreachable", `${url} has no endpoint with ${wanted}. ${offer}`, {
      hint: "Choose among those with --policy and --mode.",
    });
  }
  if (usable.length === 0) {
    const why = requested.some(({ policy }) => policy === "Basic128Rsa15")
      ? "Basic128Rsa15 needs an RSA padding that Node has disabled as unsafe"
      : "its security policy is not supported, or its certificate cannot be read";
    throw new LotError("unreachable", `${url} has no endpoint that lot can use: ${why}. ${offer}`, {
      hint: "Switch on Basic256Sha256 in the server's settings.",
    });
  }
  const flags = LOGINS.filter(
    (login) => login !== request.login && usable.some(({ logins }) => logins.includes(login)),
  );
  throw new LotError(
    "unreachable",
    `${url} takes no ${request.login} login on an endpoint that lot can use. ${offer}`,
    {
      hint:
        flags.length > 0
          ? `Connect with ${listed(
              flags.map((login) => FLAG_FOR[login]),
              "or",
            )}.`
          : "Switch on another login in the server's settings.",
    },
  );
}

/** Whether anything is encrypted with the server's certificate, so that the certificate must be trusted first. */
export function reliesOnCertificate({ mode, login, tokenPolicy, endpoint }: EndpointChoice): boolean {
  return mode !== "None" || (login !== "anonymous" && tokenPolicy !== "None" && endpoint.certificate !== undefined);
}

export function sendsPasswordInClear({ mode, login, tokenPolicy, endpoint }: EndpointChoice): boolean {
  return login === "username" && mode !== "SignAndEncrypt" && (tokenPolicy === "None" || !endpoint.certificate);
}

function isUsable({ policy, mode, certificate }: Endpoint): boolean {
  if (policy === "None") return mode === "None";
  return USABLE.includes(policy) && mode.startsWith("Sign") && certificate !== undefined;
}

/** A current policy beats the deprecated Basic256 in any mode; after that, encryption beats the policy. */
function strengthOf({ policy, mode }: Endpoint): number {
  const rank = USABLE.indexOf(policy);
  return Math.min(rank, 2) * 100 + (mode === "SignAndEncrypt" ? 10 : 0) + rank;
}

function renderOffer({ policy, mode, logins }: Endpoint): string {
  return `${policy === "None" ? "None" : `${policy} ${mode}`} (${logins.join(", ") || "no login"})`;
}

function loginOf(token: UserTokenPolicy): string {
  return (LOGINS as readonly string[])[token.tokenType] ?? "issued token";
}

function policyName(uri: string | null): string | undefined {
  return uri ? uri.slice(uri.indexOf("#") + 1) : undefined;
}

function readableCertificate(bytes: Buffer | null): CertificateFacts | undefined {
  try {
    return bytes?.length ? factsOfCertificate(bytes) : undefined;
  } catch {
    return undefined;
  }
}
