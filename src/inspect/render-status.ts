import type { ChalkInstance } from "chalk";
import { renderTable } from "../base/table.js";
import { counted, indented, joinLines, printable } from "../base/text.js";
import type { BrokerAddress } from "../broker/connect/address.js";
import { renderHealth } from "../broker/state/health.js";
import { warning } from "../deploy/checks/concern.js";
import { renderConcern } from "../deploy/render/plan.js";
import type { BrokerStatus, DefinitionStatus } from "./status.js";

export function renderStatus(
  { name, url }: BrokerAddress,
  { version, project, definitions, unfinishedRun }: BrokerStatus,
  style: ChalkInstance,
): string {
  const certain = definitions.filter(({ state }) => state !== "unconfirmed");
  const about = [name && url, `broker ${version ?? "version unknown"}`].filter(Boolean).join(", ");
  const title = style.bold(printable(`${name ?? url} (${about}) holds ${counted(certain.length, "definition")}.`));
  const rows = certain.map((each) => {
    const paint = isTroubled(each) ? style.yellow : undefined;
    return [each.kind, each.name, { text: each.state, paint }, { text: joinLines(detailsOf(each)), paint }];
  });
  const table = renderTable(rows, { keepsGrid: true }).join("\n");
  const unconfirmedCount = definitions.length - certain.length;
  const staleNote = `${counted(unconfirmedCount, "more source")} stayed retained but did not come again: probably removed. --format json lists them.`;
  return [
    title,
    project !== undefined && renderProject(project, style),
    rows.length > 0 && indented(table, "  "),
    unconfirmedCount > 0 && staleNote,
    unfinishedRun !== undefined && renderUnfinished(unfinishedRun, style),
  ]
    .filter((part) => part !== false)
    .join("\n\n");
}

function renderProject({ name, state, active }: NonNullable<BrokerStatus["project"]>, style: ChalkInstance): string {
  if (state === "active") return `The broker project ${name} is active.`;
  const message = `The broker project ${name} is ${state === "stored" ? "stored, but not loaded" : "not on this broker"}.`;
  return renderConcern(warning(`${message} ${active ?? "No project"} is active.`), style);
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

function isTroubled({ state, route, lastError }: DefinitionStatus): boolean {
  const isRouteUnhealthy = route !== undefined && route.health?.toLowerCase() !== "green";
  return state !== "deployed" || lastError !== undefined || isRouteUnhealthy;
}
