// The limits of the Community licence, which a fresh broker 2.22 runs.
import { someOf } from "../../base/text.js";
import type { DeployedItem, Snapshot } from "../../broker/protocol/snapshot.js";
import { blocksOfType } from "../../project/routes/route-types.js";
import { tagsOf } from "../../project/routes/tags.js";
import { withChildChanges, type Change } from "../plan/change.js";
import { deployedAfter } from "../plan/plan-changes.js";
import { definitionIn } from "../plan/sources.js";
import { refusal, warning, type Concern } from "./concern.js";

const ACTION_SLOTS = 24;
const LIMITS = { route: 3, model: 24, panel: 5 } as const;
const REFUSED_ROUTES = /^.*\bTYPE\s+(?:MQTT_BRIDGE|FEDERATION|LLM|MCP|VIDEO_INPUT|AUDIO_INPUT|VIDEO_OUTPUT)\b/;

export function checkLicence(changes: readonly Change[], snapshot: Snapshot): Concern[] {
  if (!snapshot.isCommunity) return [];
  const after = deployedAfter(changes, snapshot);
  const all = withChildChanges(changes);
  const concerns: Concern[] = [];
  const slots = after.reduce((sum, held) => sum + slotsOf(held), 0);
  // Broker 2.22.0 stops counting route events after a remove, so it may accept a deploy that is over the limit.
  if (slots > ACTION_SLOTS) {
    concerns.push(
      refusal(
        `This would use ${slots} action slots, and the Community licence has ${ACTION_SLOTS}. Each action, Python script, route event and writable tag takes one. The broker may accept more, and then skips every route at its next restart.`,
        `Remove ${slots - ACTION_SLOTS} (see --prune), or upgrade the licence. --force deploys anyway.`,
      ),
    );
  }
  for (const [kind, limit] of Object.entries(LIMITS)) {
    const count = after.filter((held) => held.kind === kind).length;
    if (count > limit && all.some((change) => change.kind === kind && change.op === "create")) {
      concerns.push(warning(`This makes ${count} ${kind}s, and the Community licence allows ${limit}.`));
    }
  }
  const refused = all
    .filter(
      ({ kind, after: source }) =>
        source && (kind === "rule" || kind === "agent" || (kind === "route" && REFUSED_ROUTES.test(source))),
    )
    .map(({ kind, name }) => `${kind} ${name}`);
  if (refused.length > 0) {
    concerns.push(
      warning(
        `The Community licence allows no access rules, agents, or bridge, LLM, MCP and media routes. Expect it to refuse ${someOf(refused)}.`,
        'Leave them out with --skip, as in --skip "rule/*".',
      ),
    );
  }
  return concerns;
}

function slotsOf(held: DeployedItem): number {
  if (held.kind === "action" || held.kind === "python") return 1;
  const route = held.kind === "route" ? definitionIn(held) : undefined;
  if (route?.kind !== "route") return 0;
  return blocksOfType(route, "EVENT").length + tagsOf(route).filter(({ isWritable }) => isWritable).length;
}
