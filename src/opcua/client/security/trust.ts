// Which certificate belongs to which server. Trust is by fingerprint, so the dates and the host name in a PLC's
// self-signed certificate, which are often wrong, do not matter.
import { existsSync } from "node:fs";
import { join } from "node:path";
import validate from "#generated/trusted-server.validator.cjs";
import { LotError } from "../../../base/errors.js";
import { loadJsonFile } from "../../../workspace/data-file.js";
import { writeAtomically } from "../../../workspace/write-file.js";
import type { ServerUrl } from "../connection/server-url.js";
import type { CertificateFacts } from "./certificate.js";
import { configFolder } from "./config-folder.js";

const FORMAT = 1;

interface TrustedServer {
  readonly format: number;
  /** Whether a signed connection has been made, as opposed to a password encrypted on a plain one. */
  readonly isSecured?: boolean;
  readonly certificates?: readonly Pick<CertificateFacts, "sha1" | "sha256" | "subject">[];
}

export interface TrustRequest {
  readonly url: ServerUrl;
  readonly certificate: CertificateFacts;
  /** The certificates of all its endpoints: a server may have one for each policy. */
  readonly offered: readonly CertificateFacts[];
  readonly isSecured: boolean;
  /** From `--trust`. */
  readonly fingerprint?: string;
  readonly confirm?: (certificate: CertificateFacts, url: ServerUrl) => Promise<boolean>;
}

/** A SHA-1 or SHA-256 fingerprint as any tool prints it, in our spelling. */
export function parseFingerprint(text: string): string {
  const digits = text
    .replace(/^sha-?(?:1|256)[:=]/i, "")
    .replace(/[\s:\u200e-]/g, "")
    .toUpperCase();
  if (/^(?:[\dA-F]{40}|[\dA-F]{64})$/.test(digits)) return digits;
  throw new LotError("usage", `\`${text}\` is not a certificate's fingerprint.`, {
    hint: "Give all 40 hexadecimal digits of the SHA-1 thumbprint, or the 64 of SHA-256. `lot opcua probe` shows both.",
  });
}

export function isTrusted(url: ServerUrl, { sha256 }: CertificateFacts): boolean {
  return loadTrust(url).certificates?.some((known) => known.sha256 === sha256) ?? false;
}

/** Returns once the certificate is trusted, and remembers it. */
export async function ensureTrusted(request: TrustRequest): Promise<void> {
  const { url, certificate, offered, fingerprint, confirm } = request;
  const { certificates: known = [], isSecured = false } = loadTrust(url);
  const { sha1, sha256, subject } = certificate;
  const isKnown = known.some((each) => each.sha256 === sha256);
  if (fingerprint !== undefined) {
    if (fingerprint !== sha1 && fingerprint !== sha256) {
      throw new LotError("unreachable", `The certificate of ${url.text} is ${sha1}, not the one given with --trust.`, {
        hint: "Compare it with the thumbprint that the server's own tools show. Another machine may hold this address.",
      });
    }
  } else if (!isKnown && known.length > 0) {
    const before = known.map((each) => each.sha1).join(", ");
    throw new LotError(
      "unreachable",
      `The certificate of ${url.text} has changed: it was ${before} and is now ${sha1}.`,
      {
        hint: `Another machine may hold this address. If the server's own tools show the new thumbprint, add --trust ${sha1}.`,
      },
    );
  } else if (!isKnown && !(await confirm?.(certificate, url))) {
    throw new LotError("unreachable", `The certificate of ${url.text} is not trusted yet: ${subject}, SHA-1 ${sha1}.`, {
      hint: `If the server's own tools show the same thumbprint, add --trust ${sha1}.`,
    });
  }
  if (isKnown && (isSecured || !request.isSecured)) return;
  const kept = known.filter((each) => each.sha256 !== sha256 && offered.some((other) => other.sha256 === each.sha256));
  const record: TrustedServer = {
    format: FORMAT,
    isSecured: isSecured || request.isSecured,
    certificates: [...kept, { subject, sha1, sha256 }],
  };
  writeAtomically(trustFileOf(url), `${JSON.stringify(record, undefined, 2)}\n`);
}

/**
 * Refuses a server that offers less security than before. The list of endpoints is not signed, so an impostor could
 * avoid the fingerprint check by offering no security.
 */
export function refuseDowngrade(url: ServerUrl, { isPasswordInClear }: { readonly isPasswordInClear: boolean }): void {
  const { isSecured, certificates = [] } = loadTrust(url);
  if (!isSecured && !(isPasswordInClear && certificates.length > 0)) return;
  const change = isSecured
    ? "was secured before, and now offers this login only without security"
    : "took an encrypted login before, and now asks for the password in clear";
  throw new LotError("unreachable", `${url.text} ${change}.`, {
    hint: `To connect all the same, add --mode None. To forget the server, delete ${trustFileOf(url)}.`,
  });
}

function loadTrust(url: ServerUrl): TrustedServer {
  const path = trustFileOf(url);
  if (!existsSync(path)) return { format: FORMAT };
  const record = loadJsonFile(path, validate) as TrustedServer;
  if (record.format <= FORMAT) return record;
  throw new LotError("input", `${path} was written by a newer lot (format ${record.format}).`, { hint: "Update lot." });
}

function trustFileOf({ host, port }: ServerUrl): string {
  return join(configFolder(), "servers", `${encodeURIComponent(host.toLowerCase())}_${port}.json`);
}
