import { X509Certificate } from "node:crypto";

export interface CertificateFacts {
  readonly subject: string;
  readonly applicationUri?: string;
  readonly validFrom: string;
  readonly validTo: string;
  /** Upper-case hexadecimal. PLC tools show this one, and call it the thumbprint. */
  readonly sha1: string;
  readonly sha256: string;
}

/** Of a chain, the first certificate. Throws if the bytes are neither PEM nor DER. */
export function factsOfCertificate(bytes: Buffer): CertificateFacts {
  const certificate = new X509Certificate(bytes);
  const uri = /(?:^|, )URI:("(?:[^"\\]|\\.)*"|[^,]*)/.exec(certificate.subjectAltName ?? "")?.[1];
  return {
    subject: ((certificate.subject as string | undefined) ?? "").split("\n").join(", "),
    applicationUri: uri?.startsWith('"') ? (JSON.parse(uri) as string) : uri,
    validFrom: new Date(certificate.validFrom).toISOString(),
    validTo: new Date(certificate.validTo).toISOString(),
    sha1: certificate.fingerprint.replaceAll(":", ""),
    sha256: certificate.fingerprint256.replaceAll(":", ""),
  };
}

/** A remark on a certificate that is not valid at this moment. */
export function validityRemark({ validFrom, validTo }: CertificateFacts, now = new Date()): string | undefined {
  if (now < new Date(validFrom)) return `is not valid before ${validFrom.slice(0, 10)}`;
  return now > new Date(validTo) ? `expired on ${validTo.slice(0, 10)}` : undefined;
}
