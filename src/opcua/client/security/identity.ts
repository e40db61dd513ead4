// lot's own client certificate. A person has to trust it on each PLC, so it is created once and kept.
import { createPrivateKey, X509Certificate, type KeyObject } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { dirname, join } from "node:path";
import type * as Crypto from "node-opcua-crypto";
import { errorMessage, LotError } from "../../../base/errors.js";
import { fileError } from "../../../workspace/file-error.js";
import { retryWhileHeld } from "../../../workspace/held-file.js";
import { loadPackage } from "../../library.js";
import { factsOfCertificate, type CertificateFacts } from "./certificate.js";
import { configFolder } from "./config-folder.js";

export interface Identity {
  readonly path: string;
  /** DER. */
  readonly certificate: Buffer;
  readonly facts: CertificateFacts;
  readonly keyPem: string;
}

const CERTIFICATE_FILE = "certificate.der";
const KEY_FILE = "key.pem";

export async function ownIdentity(): Promise<Identity> {
  const folder = join(configFolder(), "client");
  if (!existsSync(folder)) await createIdentity(folder);
  return loadIdentity(join(folder, CERTIFICATE_FILE), join(folder, KEY_FILE));
}

/** Either file may be PEM or DER. */
export function loadIdentity(certificatePath: string, keyPath: string): Identity {
  const certificate = decodeFile(certificatePath, "a certificate", (bytes) => new X509Certificate(bytes));
  const key = decodeFile(keyPath, "a private key without a passphrase", decodeKey);
  if (key.asymmetricKeyType !== "rsa") {
    throw new LotError("input", `${keyPath} is not an RSA key, which the supported security policies need.`);
  }
  if (!certificate.checkPrivateKey(key)) {
    throw new LotError("input", `${keyPath} is not the key of the certificate ${certificatePath}.`);
  }
  return {
    path: certificatePath,
    certificate: certificate.raw,
    facts: factsOfCertificate(certificate.raw),
    keyPem: key.export({ type: "pkcs8", format: "pem" }).toString(),
  };
}

/** Writes a self-signed certificate and its key into `folder`, which must not exist. */
export async function createIdentity(folder: string, applicationUri?: string): Promise<void> {
  const crypto = loadPackage("node-opcua-crypto") as typeof Crypto;
  const host = hostname()
    .replace(/[^A-Za-z\d.-]/g, "-")
    .slice(0, 60);
  const privateKey = await crypto.generatePrivateKey(2048);
  const { cert } = await crypto.createSelfSignedCertificate({
    privateKey,
    // A PLC that has lost its clock restarts in 1970 or 2012, and an old one cannot count past January 2038.
    notBefore: new Date("1970-01-02T00:00:00Z"),
    notAfter: new Date(Date.UTC(Math.max(2037, new Date().getUTCFullYear() + 5), 11, 31)),
    subject: `/CN=lot@${host}/O=lot`,
    dns: [host],
    applicationUri: applicationUri ?? `urn:${host}:lot`,
    purpose: crypto.CertificatePurpose.ForApplication,
  });
  const { privPem } = await crypto.privateKeyToPEM(privateKey);
  let draft: string | undefined;
  try {
    // Write both files to a temporary folder and rename it, so that two first runs at once cannot mix their
    // certificates and keys.
    mkdirSync(dirname(folder), { recursive: true });
    draft = mkdtempSync(`${folder}-`);
    writeFileSync(join(draft, KEY_FILE), privPem, { mode: 0o600 });
    writeFileSync(join(draft, CERTIFICATE_FILE), new X509Certificate(cert).raw);
    retryWhileHeld(renameSync.bind(undefined, draft, folder));
  } catch (cause) {
    if (draft !== undefined) rmSync(draft, { recursive: true, force: true });
    if (existsSync(folder)) return;
    throw new LotError("input", `The client certificate could not be saved in ${folder}: ${errorMessage(cause)}`, {
      hint: "Set XDG_CONFIG_HOME to a folder that you can write to, or give --cert and --key.",
      cause,
    });
  }
}

function decodeKey(key: Buffer): KeyObject {
  if (key.includes("-----BEGIN")) return createPrivateKey(key);
  try {
    return createPrivateKey({ key, format: "der", type: "pkcs8" });
  } catch {
    return createPrivateKey({ key, format: "der", type: "pkcs1" });
  }
}

function decodeFile<Result>(path: string, what: string, decode: (bytes: Buffer) => Result): Result {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (cause) {
    throw fileError("read", path, cause);
  }
  try {
    return decode(bytes);
  } catch (cause) {
    throw new LotError("input", `${path} is not ${what}, in PEM or DER.`, { cause });
  }
}
