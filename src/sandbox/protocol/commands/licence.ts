// What each licence refuses, as far as users and the vendor have said.
import type { DefinitionKind } from "../../../base/kinds.js";
import { booleanOf, settingOf } from "../../../syntax/tree/settings.js";
import { blocksUnder } from "../../../syntax/tree/walk.js";
import type { CommandContext } from "../context.js";
import type { StoredDefinition } from "../store.js";
import { failed, type CommandResult } from "../replies.js";

const LIMITS: Record<"Community" | "Growth", Partial<Record<DefinitionKind, number>>> = {
  Community: { route: 3, action: 24, model: 24, panel: 5 },
  Growth: { route: 5, action: 100 },
};

const PAID_ROUTE_TYPES = ["MQTT_BRIDGE", "FEDERATION", "LLM", "MCP", "VIDEO_INPUT", "AUDIO_INPUT", "VIDEO_OUTPUT"];

/** A broker's licence messages end in a link, which a client must not print as it is. */
const LINK = ' <a href="https://licence.example">Upgrade</a>';

export function licenceRefusal(added: StoredDefinition, { licence, store }: CommandContext): CommandResult | undefined {
  if (licence === "Enterprise") return undefined;
  const { kind, definition } = added;
  if (licence === "Community") {
    if (kind === "rule")
      return failed(`RBAC / Topic Access Control rules require a Growth or Enterprise license${LINK}`);
    if (kind === "agent" || (definition?.kind === "route" && PAID_ROUTE_TYPES.includes(definition.type.text))) {
      return failed(`Tier limit exceeded: this ${kind} needs a Growth or Enterprise license.${LINK}`);
    }
  }
  const limits = LIMITS[licence];
  const after = [...store.all().filter((held) => held.kind !== kind || held.name !== added.name), added];
  const over = (what: DefinitionKind): string =>
    `Tier limit exceeded: the ${licence} license allows ${limits[what] ?? 0} ${what}s.${LINK}`;
  if (after.filter((held) => held.kind === kind).length > (limits[kind] ?? Infinity)) return failed(over(kind));
  const slots = after.reduce((sum, held) => sum + actionSlotsOf(held), 0);
  if (actionSlotsOf(added) === 0 || slots <= (limits.action ?? Infinity)) return undefined;
  return failed(over("action"), { code: kind === "route" ? "ROUTE_ACTION_LIMIT_EXCEEDED" : undefined });
}

/** Each script, route event and writable tag counts as an action. */
function actionSlotsOf({ kind, definition }: StoredDefinition): number {
  if (definition?.kind !== "route") return kind === "action" || kind === "python" ? 1 : 0;
  return blocksUnder(definition.blocks).filter(
    (block) => block.type.text === "EVENT" || booleanOf(settingOf(block, "WRITABLE")?.value) === true,
  ).length;
}
