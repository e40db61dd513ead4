import type { ChalkInstance } from "chalk";
import { renderLabelled, renderTable } from "../../base/table.js";
import { oneLine } from "../../base/text.js";
import { renderClockOffset } from "../client/connection/clock.js";
import { parseServerUrl } from "../client/connection/server-url.js";
import type { Limits } from "../client/connection/session.js";
import type { Probe } from "../client/probe.js";
import { validityRemark, type CertificateFacts } from "../client/security/certificate.js";
import { defaultRouteName } from "../mapping/route/plan-route.js";
import { renderConfig } from "../mapping/route/render-route.js";

const LIMIT_LABELS: Record<keyof Limits, string> = {
  read: "items a read",
  write: "items a write",
  browse: "nodes a browse",
  monitoredItems: "watched items a call",
  continuationPoints: "continuation points",
  byteStringLength: "bytes a byte string",
};

export function renderProbe(probe: Probe, style: ChalkInstance): string {
  const { application, endpoints, certificate, ownCertificate, clockOffsetMs, namespaces, limits, link } = probe;
  const section = (title: string, lines: readonly string[] | undefined): string[] =>
    lines?.length ? ["", style.bold(title), ...lines.map((line) => `  ${line}`)] : [];
  const usesCertificate = endpoints.some(
    ({ mode, logins }) => mode !== "None" || logins.some((login) => login !== "anonymous"),
  );
  return [
    style.bold(oneLine(probe.url)),
    ...renderLabelled([
      ["  Name", application?.name],
      ["  URI", application?.uri],
      ["  Product", probe.product],
      ["  State", probe.state],
      ["  Clock", clockOffsetMs === undefined ? undefined : renderClockOffset(clockOffsetMs)],
    ]),
    ...section(`Endpoints${endpoints.some(({ isChosen }) => isChosen) ? " (* is the one that lot picks)" : ""}`, [
      ...renderTable(
        endpoints.map((each) => [each.isChosen ? "*" : " ", each.policy, each.mode, each.logins.join(", ")]),
      ),
      ...otherAddresses(probe).map(
        (url) => `The server calls itself ${oneLine(url)}. lot keeps the host and port that you gave.`,
      ),
    ]),
    ...section(
      `Server certificate (${certificate?.isTrusted ? "trusted" : "not trusted"})`,
      certificate && usesCertificate ? renderLabelled(certificateRows(certificate)) : undefined,
    ),
    ...section(
      "Our certificate, for the server to trust",
      endpoints.some(({ mode }) => mode !== "None")
        ? renderLabelled([
            ["File", ownCertificate.path],
            ["Subject", ownCertificate.subject],
            ["SHA-1", ownCertificate.sha1],
          ])
        : undefined,
    ),
    ...section("Namespaces", namespaces && renderTable(namespaces.map((uri, index) => [`ns=${index}`, uri]))),
    ...section(
      "Limits",
      limits &&
        renderLabelled(
          Object.entries(LIMIT_LABELS).map(([name, label]) => [
            label,
            String(limits[name as keyof Limits] ?? "not stated"),
          ]),
        ),
    ),
    ...section("For a route", renderProbeConfig(probe)?.split("\n")),
    ...(link?.login === "certificate"
      ? ["  How a route names its login certificate is not documented: set that up on the broker."]
      : []),
  ].join("\n");
}

/** The OPCUA_CONFIG block for the connection that the probe made. */
export function renderProbeConfig({ link }: Probe): string | undefined {
  return link && renderConfig(link, defaultRouteName([])).join("\n");
}

export function certificateRows(certificate: CertificateFacts): [string, string][] {
  const { subject, validFrom, validTo, sha1, sha256 } = certificate;
  const remark = validityRemark(certificate);
  return [
    ["Subject", subject],
    ["Valid", `${validFrom.slice(0, 10)} to ${validTo.slice(0, 10)}${remark ? `: it ${remark}` : ""}`],
    ["SHA-1", sha1],
    ["SHA-256", sha256],
  ];
}

function otherAddresses({ url, endpoints }: Probe): string[] {
  const typed = parseServerUrl(url);
  const authority = url.slice(0, url.length - typed.path.length).toLowerCase();
  const isSame = (advertised: string): boolean => `${advertised.toLowerCase()}/`.startsWith(`${authority}/`);
  return [...new Set(endpoints.map((endpoint) => endpoint.url))].filter((advertised) => !isSame(advertised));
}
