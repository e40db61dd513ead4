import { loadFullLibrary } from "../library.js";
import { didYouMean } from "./findings.js";
import type { Unit } from "./value.js";

const UNECE_URI = "http://www.opcfoundation.org/UA/units/un/cefact";

/** Common units that node-opcua's list lacks: UNECE code, symbol and name. */
const MORE_UNITS = [
  ["LTR", "l", "litre"],
  ["MLT", "ml", "millilitre"],
  ["L2", "l/min", "litre per minute"],
  ["NU", "N·m", "newton metre"],
  ["KWH", "kW·h", "kilowatt hour"],
  ["HUR", "h", "hour"],
] as const;

/** What a keyboard without `°`, `·` or `³` types for a symbol. */
const PLAIN_SYMBOLS: Readonly<Record<string, string>> = {
  L: "l",
  mL: "ml",
  "L/min": "l/min",
  Nm: "N·m",
  kWh: "kW·h",
  rpm: "r/min",
};

let known: readonly Unit[] | undefined;

/** By its symbol, whose case matters (`mPa` is not `MPa`), or by its name, in any case and either spelling. */
export function findUnit(text: string): Unit | undefined {
  const symbol = (PLAIN_SYMBOLS[text] ?? text).normalize("NFKC");
  return (
    allUnits().find((unit) => unit.symbol.text.normalize("NFKC") === symbol) ??
    allUnits().find((unit) => foldName(unit.description.text) === foldName(text))
  );
}

export function unitAdvice(text: string): string {
  const spellings = allUnits().flatMap((unit) => [unit.symbol.text, unit.description.text]);
  return didYouMean(text, spellings) ?? "Write a UNECE symbol or name, such as `kg` or `degree Celsius`.";
}

function foldName(name: string): string {
  return name.toLowerCase().replaceAll("_", " ").replaceAll("meter", "metre").replaceAll("liter", "litre");
}

function allUnits(): readonly Unit[] {
  const { standardUnits, makeEUInformation } = loadFullLibrary();
  return (known ??= [
    ...Object.entries({ ...standardUnits }).map(([key, unit]) => [key.replaceAll("_", " "), unit] as const),
    ...MORE_UNITS.map(([code, symbol, name]) => [name, makeEUInformation(code, symbol, name)] as const),
  ].map(([name, { unitId, displayName }]) => ({
    kind: "unit",
    namespaceUri: UNECE_URI,
    unitId,
    symbol: { text: displayName.text ?? name },
    description: { text: name.replace(/celsius|fahrenheit/, (word) => word.charAt(0).toUpperCase() + word.slice(1)) },
  })));
}
