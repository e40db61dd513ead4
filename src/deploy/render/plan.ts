// A plan names the broker first, and shows only the lines that change.
import type { ChalkInstance } from "chalk";
import { groupBy } from "../../base/group-by.js";
import { renderPlace } from "../../base/paths.js";
import { counted, indented, listed, printable, someOf } from "../../base/text.js";
import { nameOf } from "../../broker/connect/address.js";
import { labelOf } from "../../broker/protocol/item.js";
import { isEmptyPlan, type BrokerPlan } from "../broker-plan.js";
import type { Concern } from "../checks/concern.js";
import type { TargetDeploy } from "../fleet.js";
import { opOf, type Change } from "../plan/change.js";
import type { BrokerOnlyItem } from "../plan/plan-changes.js";
import { remarksOn } from "../plan/risks.js";
import { maskedSource } from "../plan/sources.js";
import { renderDiff } from "./diff.js";

const SIGNS = { create: ["+", "green"], update: ["~", "yellow"], remove: ["-", "red"] } as const;
const WIDEST_NAME = 40;

/** Brokers whose plans are equal are shown together. Those without a plan are left out. */
export function renderPlans(deploys: readonly TargetDeploy[], style: ChalkInstance): string {
  const planned = deploys.flatMap(({ broker, plan }) =>
    plan ? [{ broker, plan, body: renderBody(plan, style) }] : [],
  );
  return [...groupBy(planned, ({ body }) => body)]
    .map(([body, group]) => {
      const [{ broker, plan }] = group;
      const names = printable(group.map((each) => nameOf(each.broker)).join(", "));
      if (isEmptyPlan(plan)) return `${names} ${group.length > 1 ? "are" : "is"} ${body}`;
      const about = [
        broker.name && broker.url,
        `broker ${plan.snapshot.version ?? "version unknown"}`,
        plan.project && `project ${plan.project.name}`,
      ]
        .filter(Boolean)
        .join(", ");
      const subject = group.length > 1 ? `${group.length} brokers: ${names}` : `${names} (${printable(about)})`;
      return `${style.bold(`${plan.undoes === undefined ? "Plan" : `Undo of run ${plan.undoes}`} for ${subject}`)}\n\n${body}`;
    })
    .join("\n\n");
}

function renderBody(plan: BrokerPlan, style: ChalkInstance): string {
  const { changes, unchanged, brokerOnly: brokerOnly, concerns, undoes } = plan;
  const remarks = concerns.map((concern) => renderConcern(concern, style));
  if (plan.project && changes.length === 0) return remarks.join("\n");
  if (changes.length === 0) {
    const state =
      undoes === undefined ? `up to date (${counted(unchanged, "definition")}).` : `already as before run ${undoes}.`;
    // Name our leftovers, so that someone who has deleted a file does not take "up to date" to mean that its
    // definitions have stopped.
    return [state + renderBrokerOnly(brokerOnly.filter(({ isOurs }) => isOurs)), ...remarks].join("\n");
  }
  const counts = (["create", "update", "remove"] as const)
    .map((op) => [changes.filter((change) => change.op === op).length, `to ${op}`] as const)
    .filter(([count]) => count > 0)
    .map((words) => words.join(" "));
  const summary = `${[...counts, ...(unchanged > 0 ? [`${unchanged} unchanged`] : [])].join(", ")}.${renderBrokerOnly(brokerOnly)}`;
  return [renderChanges(changes, style), "", ...(remarks.length > 0 ? [...remarks, ""] : []), summary].join("\n");
}

function renderBrokerOnly(brokerOnly: readonly BrokerOnlyItem[]): string {
  if (brokerOnly.length === 0) return "";
  const names = printable(
    someOf(
      brokerOnly.map(({ name }) => name),
      3,
    ),
  );
  const flags = ["--prune", "--prune-all"].filter((flag) => brokerOnly.some(({ prunedBy }) => prunedBy === flag));
  const verbs = brokerOnly.length > 1 ? "are only on the broker and stay" : "is only on the broker and stays";
  return ` ${brokerOnly.length} more ${verbs}: ${names}${flags.length > 0 ? ` (see ${listed(flags)})` : ""}.`;
}

/** `noteOf` says what to print after a change's name, in place of its file. */
export function renderChanges(changes: readonly Change[], style: ChalkInstance, noteOf = placeOf): string {
  const kindWidth = widthOf(changes.map(({ kind }) => kind));
  const nameWidth = widthOf(changes.map(({ name }) => name));
  return changes
    .flatMap((change) => {
      const { op, kind, name, before, after } = change;
      const [sign, colour] = SIGNS[op];
      const note = printable(noteOf(change));
      const label = `${sign} ${op} ${kind.padEnd(kindWidth)} ${printable(name)}`;
      const gap = " ".repeat(Math.max(nameWidth - name.length, 0) + 2);
      const old = before?.source ?? before?.shown;
      const details = [
        ...remarksOn(change).map((remark) => style.magenta(`! ${printable(remark)}`)),
        ...(old === undefined || after === undefined || change.isUnverified
          ? []
          : renderDiff(change, old, after, style)),
        ...(kind === "env" && old === undefined && after !== undefined
          ? [style.green(`+ ${printable(maskedSource(change, after))}`)]
          : []),
        ...(change.children ?? []).map((child) => style.dim(printable(`child: ${opOf(child)} ${labelOf(child)}`))),
      ];
      return [`  ${style[colour](label)}${note && gap + style.dim(note)}`, ...details.map((line) => `      ${line}`)];
    })
    .join("\n");
}

export function renderConcern({ level, message, hint }: Concern, style: ChalkInstance): string {
  const label = level === "refusal" ? style.red.bold("refused:") : style.yellow.bold("warning:");
  const hanging = (text: string): string => indented(printable(text), " ".repeat(9)).trimStart();
  return [
    `${label} ${hanging(message)}`,
    ...(hint === undefined ? [] : [`   ${style.cyan("hint:")} ${hanging(hint)}`]),
  ].join("\n");
}

function placeOf({ origin }: Change): string {
  return origin ? renderPlace(origin) : "";
}

function widthOf(words: readonly string[]): number {
  return Math.min(
    words.reduce((widest, word) => Math.max(widest, word.length), 0),
    WIDEST_NAME,
  );
}
