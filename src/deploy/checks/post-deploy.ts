// Checks the health of routes and the errors of actions just after a deploy. It only warns: the deploy itself is
// complete.
import { LotError } from "../../base/errors.js";
import { errorPayloadOf, healthOfRoutes, lastErrorOf, renderHealth } from "../../broker/state/health.js";
import type { BrokerSession } from "../../broker/session.js";
import { quietMsOf } from "../../broker/state/take-snapshot.js";
import { describeItem, type Change, type DesiredItem } from "../plan/change.js";
import { refersTo } from "../plan/sources.js";

/** Call it before the first change. The function that it returns reports, as warnings, what went wrong since. */
export function preparePostDeployChecks(
  session: BrokerSession,
  changes: readonly Change[],
  wanted: readonly DesiredItem[],
): (changedAt: number, signal?: AbortSignal) => Promise<string[]> {
  const written = changes.filter(({ op }) => op !== "remove");
  const actions = [...written, ...wanted].filter(({ kind }) => kind === "action");
  const earlier = new Map(actions.map(({ name }) => [name, errorPayloadOf(session, name)]));
  // A working FILE_STORAGE route shows red on broker 2.22.
  const routes = written.filter(({ kind, after = "" }) => kind === "route" && !/\bTYPE\s+FILE_STORAGE\b/.test(after));

  return async (changedAt, signal) => {
    if (session.dialect === "text") return [];
    const { connection } = session;
    const isNew = (name: string): boolean => ![earlier.get(name), ""].includes(errorPayloadOf(session, name));
    // The broker compiles an action only when it first runs, and a route needs a moment to connect.
    if (routes.length > 0 || written.some(({ kind }) => kind === "action")) {
      await session.connection.until(() => false, quietMsOf(session), signal);
    }

    const warnings: string[] = [];
    try {
      const names = signal?.aborted ? [] : routes.map(({ name }) => name);
      const health = await healthOfRoutes(session, names, changedAt);
      for (const route of routes) {
        const found = health.get(route.name);
        const isWell = found?.health === undefined ? found?.connection === "Connected" : /green/i.test(found.health);
        if (found && !isWell) warnings.push(`${describeItem(route)} is ${renderHealth(found)}`);
      }
    } catch (error) {
      if (!(error instanceof LotError)) throw error;
      warnings.push(`The health of the routes is not known. ${error.message}`);
    }
    for (const action of new Map(actions.filter(({ name }) => isNew(name)).map((each) => [each.name, each])).values()) {
      const isAffected = changes.some(
        (each) => (each.kind === "action" && each.name === action.name) || refersTo(action, each),
      );
      const report = isAffected ? lastErrorOf(session, action.name) : undefined;
      if (report)
        warnings.push(`${describeItem(action)} failed${report.topic ? ` on ${report.topic}` : ""}: ${report.error}`);
    }
    if (!connection.isOpen)
      warnings.push(
        "The connection was lost after the read-back. `lot plan` shows whether the broker still holds it all.",
      );
    return warnings;
  };
}
