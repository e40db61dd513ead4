// Finds a live reading that the broker's rounding would publish as 0, such as that of a vacuum gauge.
import { numberOf, settingOf } from "../../../syntax/tree/settings.js";
import type { SettingValue } from "../../../syntax/tree/tree.js";
import type { VariableInfo } from "../../client/nodes/variables.js";
import type { KnownUse } from "../route/route-uses.js";
import type { RouteFinding } from "./finding.js";

export function roundingFindings({ label, tag, spans }: KnownUse, { reading }: VariableInfo): RouteFinding[] {
  if (!tag || !reading) return [];
  const valueOf = (key: string): SettingValue | undefined => settingOf(tag.tag, key)?.value;
  const setting = (key: string, fallback: number): number | undefined =>
    valueOf(key) ? numberOf(valueOf(key)) : fallback;
  const [scaling, offset, places] = [setting("SCALING", 1), setting("OFFSET", 0), setting("DECIMAL_PLACES", 2)];
  if (scaling === undefined || offset === undefined || places === undefined) return [];

  const numbers = [reading.value].flat().filter((each) => typeof each === "number");
  const largest = numbers.reduce((most, each) => Math.max(most, Math.abs(each * scaling + offset)), 0);
  const shown = numbers.find((each) => each !== 0);
  if (shown === undefined || largest === 0 || largest >= 0.5 * 10 ** -places) return [];
  return [
    {
      rule: "opcua-rounded-to-zero",
      span: valueOf("DECIMAL_PLACES")?.span ?? spans.address,
      message: `${label} reads ${shown}, which is published as 0 at ${places} decimal places.`,
      help: "If so small a value matters, raise DECIMAL_PLACES, or change its unit with SCALING.",
    },
  ];
}
