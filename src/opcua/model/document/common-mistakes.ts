// Hints for keys and types that people bring from a PLC, a programming language or another format. None of them is
// accepted.
import { builtInOfLotType } from "../../mapping/tags/data-types.js";

/** Wrong keys, each with the keys that it may stand for. The first one that the entry allows is suggested. */
const KEYS_MEANT = new Map([
  ["name", ["browseName"]],
  ["browsename", ["name"]],
  ["type", ["typeDefinition", "dataType", "subtypeOf"]],
  ["typedefinition", ["subtypeOf"]],
  ["extends", ["subtypeOf"]],
  ["parent", ["organizedBy", "subtypeOf"]],
  ["unit", ["engineeringUnits"]],
  ["units", ["engineeringUnits"]],
  ["range", ["euRange"]],
  ["eurange", ["range"]],
  ["min", ["low", "euRange"]],
  ["max", ["high", "euRange"]],
  ["access", ["accessLevel"]],
  ["writable", ["accessLevel"]],
  ["readonly", ["accessLevel"]],
  ["default", ["value"]],
  ["initialvalue", ["value"]],
  ["optional", ["modellingRule", "isOptional"]],
  ["values", ["enum", "propertyValues"]],
  ["variables", ["components"]],
  ["children", ["components"]],
  ["members", ["components", "fields"]],
  ["initial", ["isInitialState"]],
  ["source", ["from"]],
  ["target", ["to"]],
  ["inputs", ["inputArguments"]],
  ["outputs", ["outputArguments"]],
]);

export const ACCESS_ADVICE =
  "Write `CurrentRead` for a read-only variable, and `CurrentRead | CurrentWrite` for a writable one.";

export function keyMeantBy(key: string, allowed: readonly string[]): string | undefined {
  return KEYS_MEANT.get(key.toLowerCase())?.find((each) => allowed.includes(each));
}

export function dataTypeAdvice(written: string): string | undefined {
  const [, item, size] = /^(.+?)\s*\[(\d*)\]$/.exec(written) ?? [];
  if (item !== undefined)
    return `For an array, write \`${item}\` and add \`${size ? `arrayDimensions: [${size}]` : "valueRank: 1"}\`.`;
  const bare = written.replace(/^ua:/, "");
  if (/^int$/i.test(bare)) return "Write `ua:Int16` for a PLC's INT, or `ua:Int32`.";
  const builtIn = builtInOfLotType(bare);
  return builtIn && `Did you mean \`ua:${builtIn}\`?`;
}
