import type { ChalkInstance } from "chalk";
import { counted, printable } from "../base/text.js";
import type { BrokerAddress } from "../broker/connect/address.js";
import { renderHealth } from "../broker/state/health.js";
import { warning } from "../deploy/checks/concern.js";
import type { BrokerStatus, DefinitionStatus } from "./status.js";
import { renderConcern } from "../deploy/render/plan.js";
import { indented, renderTable } from "../deploy/render/table.js";

export function renderStatus(
  { name, url }: BrokerAddress,
  { version, definitions, unfinishedRun }: BrokerStatus,
  style: ChalkInstance,
): string {
  const certain = definitions.filter(({ state }) => state !== "unconfirmed");
  const about = [name && url, `broker ${version ?? "version unknown"}`].filter(Boolean).join(", ");
  const title = style.bold(printable(`${name ?? url} (${about}) holds ${counted(certain.length, "definition")}.`));
  const rows = certain.map((each) => [each.kind, each.name, each.state, detailsOf(each)]);
  const table = renderTable(rows, (text, row, column) =>
    column > 1 && isTroubled(certain[row]) ? style.yellow(text) : text,
  );
  const doubtful = definitions.length - certain.length;
  const staleNote = `${counted(doubtful, "more source")} stayed retained but did not come again: probably removed. --format json lists them.`;
  return [
    title,
    rows.length > 0 && indented(table, "  "),
    doubtful > 0 && staleNote,
    unfinishedRun !== undefined && renderUnfinished(unfinishedRun, style),
  ]
    .filter((part) => part !== false)
    .join("\n\n");
}

function renderUnfinished(id: number, style: ChalkInstance): string {
  const message = `Run ${id} has not finished, so this broker may be partly changed.`;
  const hint = `\`lot history ${id}\` shows how far it got. Repeat its command to finish it, or undo it with \`lot rollback ${id}\`.`;
  return renderConcern(warning(message, hint), style);
}

function detailsOf({ owner, waitsFor, route, lastError }: DefinitionStatus): string {
  return [
    owner && `owned by ${owner.kind === "thing" ? "Thing" : "broker project"} ${owner.name}`,
    waitsFor && `waits for ${waitsFor}`,
    route && renderHealth(route),
    lastError && `last error${lastError.timestamp ? ` at ${lastError.timestamp}` : ""}: ${lastError.error}`,
  ]
    .filter(Boolean)
    .join("; ");
}

function isTroubled(status: DefinitionStatus | undefined): boolean {
  const isRouteIll = status?.route !== undefined && status.route.health?.toLowerCase() !== "green";
  return status?.state !== "deployed" || status.lastError !== undefined || isRouteIll;
}
