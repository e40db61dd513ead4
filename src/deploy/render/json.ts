// The JSON of `lot plan`, `deploy`, `rollback` and `remove`. It holds no source, and so no secret.
import { maskSecrets } from "../../base/secrets.js";
import { itemKeyOf } from "../../broker/protocol/item.js";
import { displayPath } from "../../workspace/display-path.js";
import { isEmptyPlan, isRefused } from "../broker-plan.js";
import type { TargetDeploy } from "../fleet.js";
import { opOf, type Change, type ChangeProgress } from "../plan/change.js";

/** With `wasStarted`, a change that was not sent has been skipped; without, it is only planned. */
export function deploysAsJson(deploys: readonly TargetDeploy[], wasStarted: boolean): unknown {
  return {
    brokers: deploys.map((deploy) => {
      const { broker, plan, applied, error } = deploy;
      const said = (level: string): string[] =>
        (plan?.concerns ?? [])
          .filter((each) => each.level === level)
          .map(({ message, hint }) => [message, hint].join(" ").trim());
      return {
        url: broker.url,
        target: broker.name,
        project: plan?.project?.name,
        outcome: outcomeOf(deploy, wasStarted),
        changes: (plan?.changes ?? []).map((change) =>
          changeAsJson(change, applied?.progress.get(change) ?? { status: wasStarted ? "skipped" : "planned" }),
        ),
        error: error && maskSecrets(error.message),
        changedByOthers: unlessEmpty((applied?.changedByOthers ?? []).map(itemKeyOf)),
        missing: unlessEmpty((applied?.missing ?? []).map(itemKeyOf)),
        refusals: unlessEmpty(said("refusal")),
        warnings: unlessEmpty([...said("warning"), ...(applied?.warnings ?? [])]),
        diagnostics: unlessEmpty(
          (plan?.diagnostics ?? []).map(({ file, cell, line, column, rule, severity, message, help }) => {
            return { file: displayPath(file), cell, line, column, rule, severity, message, help };
          }),
        ),
      };
    }),
  };
}

export function changeAsJson(change: Change, { status, error }: Pick<ChangeProgress, "status" | "error">): unknown {
  const { op, kind, name, reason, isUnverified, isDrifted } = change;
  return {
    op,
    kind,
    name,
    status,
    error,
    reason,
    unverified: isUnverified ? true : undefined,
    drifted: isDrifted ? true : undefined,
    children: change.children?.map((child) => ({ op: opOf(child), kind: child.kind, name: child.name })),
  };
}

function outcomeOf({ plan, applied, error }: TargetDeploy, wasStarted: boolean): string {
  if (applied) return applied.outcome;
  if (error?.kind === "interrupted") return "skipped";
  if (error) return error.kind === "unreachable" ? "unreachable" : "refused";
  if (plan && isRefused(plan)) return "refused";
  return isEmptyPlan(plan) ? "up-to-date" : wasStarted ? "skipped" : "planned";
}

function unlessEmpty<Item>(items: readonly Item[]): readonly Item[] | undefined {
  return items.length > 0 ? items : undefined;
}
