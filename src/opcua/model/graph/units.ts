import { didYouMean } from "../../../base/near-miss.js";
import { loadFullLibrary } from "../../library.js";
import type { OwnUnitEntry } from "../document/document.js";
import type { Unit } from "./graph.js";
import { MORE_UNITS } from "./unit-codes.js";

const UNECE_URI = "http://www.opcfoundation.org/UA/units/un/cefact";

/** The standard's `UnitId` for a unit that has no code. */
const NO_UNIT_ID = -1;

const OTHER_SPELLINGS = new Map([
  ["rpm", "r/min"],
  ["deg", "°"],
  ["deg/s", "°/s"],
  ["degC", "°C"],
  ["degF", "°F"],
  ["um", "µm"],
  ["us", "µs"],
  ["uS/cm", "µS/cm"],
  ["pcs", "piece"],
]);

/**
 * The shortest unit that gets a "did you mean". In a shorter one, one letter makes another unit: `kg/h` is not a typo
 * for `km/h`.
 */
const SHORTEST_GUESSED = 7;

let known: readonly Unit[] | undefined;

/** By its symbol, whose case matters (`mPa` is not `MPa`), or by its name, in any case and either spelling. */
export function findUnit(text: string): Unit | undefined {
  const symbol = foldSymbol(OTHER_SPELLINGS.get(text) ?? text);
  return (
    allUnits().find((unit) => foldSymbol(unit.symbol.text) === symbol) ??
    allUnits().find((unit) => foldName(unit.description.text) === foldName(text))
  );
}

export function ownUnit({ symbol, name = symbol, code }: OwnUnitEntry): Unit {
  return makeUnit(code, symbol, name);
}

export function unitAdvice(text: string): string {
  const inOtherCase = allUnits()
    .map(({ symbol }) => symbol.text)
    .filter((symbol) => foldSymbol(symbol).toLowerCase() === foldSymbol(text).toLowerCase());
  if (inOtherCase.length > 0) return `Did you mean ${inOtherCase.map((symbol) => `\`${symbol}\``).join(" or ")}?`;
  const names = text.length < SHORTEST_GUESSED ? [] : allUnits().map(({ description }) => description.text);
  return (
    didYouMean(text, names) ??
    `Write a UNECE symbol or name, such as \`°C\` or \`kilogram\`, or a unit of your own: \`{ symbol: ${JSON.stringify(text)} }\`.`
  );
}

/** As a keyboard without `·` or `³` types it. Portuguese and Spanish ones have `º`, which looks like the degree sign. */
function foldSymbol(symbol: string): string {
  return symbol.replaceAll("º", "°").normalize("NFKC").replace(/[·*^]/g, "").replace(/L\b/, "l");
}

function foldName(name: string): string {
  return name.toLowerCase().replaceAll("_", " ").replaceAll("meter", "metre").replaceAll("liter", "litre");
}

function allUnits(): readonly Unit[] {
  return (known ??= [
    ...Object.entries({ ...loadFullLibrary().standardUnits }).map(([key, { unitId, displayName }]) => {
      const name = key
        .replaceAll("_", " ")
        .replace(/celsius|fahrenheit/, (word) => word.charAt(0).toUpperCase() + word.slice(1));
      return { ...makeUnit(undefined, displayName.text ?? name, name), unitId };
    }),
    ...MORE_UNITS.map(([code, symbol, name]) => makeUnit(code, symbol, name)),
  ]);
}

function makeUnit(code: string | undefined, symbol: string, name: string): Unit {
  return {
    kind: "unit",
    namespaceUri: UNECE_URI,
    unitId: code === undefined ? NO_UNIT_ID : loadFullLibrary().makeEUInformation(code, symbol, name).unitId,
    symbol: { text: symbol },
    description: { text: name },
  };
}
