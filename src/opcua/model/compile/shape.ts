// The data type, rank and dimensions of a variable, a field or an argument.
import type { Build } from "./build.js";
import { pathOfKey, type FieldEntry, type ShapeEntry } from "../document/document.js";
import { isSubtypeOf, type UaField, type DataShape } from "../graph/graph.js";
import { localizedTextOf } from "../graph/value.js";

const ANY_RANK = -2;
const SCALAR_OR_ARRAY = -3;

/** The shape of an entry, which may narrow the inherited shape but never widen it. */
export function dataShapeOf(
  { names, findings, incomplete }: Build,
  entry: ShapeEntry,
  inherited: DataShape = {},
): DataShape {
  let { dataType } = inherited;
  if (entry.dataType !== undefined) {
    const at = pathOfKey(entry, "dataType");
    const base = dataType;
    dataType = names.findType(entry.dataType, at, "DataType");
    if (dataType && base && !isSubtypeOf(dataType, base) && !incomplete.has(dataType)) {
      findings.error(at, `\`${entry.dataType}\` is not a subtype of the inherited data type, \`${names.show(base)}\`.`);
    }
  }
  const written = typeof entry.arrayDimensions === "number" ? [entry.arrayDimensions] : entry.arrayDimensions;
  const baseRank = inherited.dataType ? (inherited.valueRank ?? -1) : ANY_RANK;
  const valueRank = entry.valueRank ?? (written?.length || (baseRank < -1 ? -1 : baseRank));
  if (!isRankWithin(valueRank, baseRank)) {
    findings.error(
      pathOfKey(entry, written && entry.valueRank === undefined ? "arrayDimensions" : "valueRank"),
      `The inherited value rank is ${baseRank}, which ${valueRank} does not fit.`,
    );
  }
  if (written && written.length !== Math.max(valueRank, 0)) {
    findings.error(
      pathOfKey(entry, "arrayDimensions"),
      `A value rank of ${valueRank} does not go with ${written.length} of these.`,
      {
        help: `Write \`valueRank: ${written.length}\`.`,
      },
    );
  }
  return {
    dataType,
    valueRank,
    arrayDimensions: written ?? (valueRank === baseRank ? inherited.arrayDimensions : undefined),
  };
}

function isRankWithin(rank: number, base: number): boolean {
  if (base === SCALAR_OR_ARRAY) return rank === base || Math.abs(rank) === 1;
  return rank === base || base === ANY_RANK || (base === 0 && rank > 0);
}

/** In the order written. `taken` are the names of inherited fields. */
export function fieldsOf(build: Build, entries: readonly FieldEntry[], taken: readonly string[] = []): UaField[] {
  const seen = new Set(taken);
  return entries.map((entry) => {
    const { name, isOptional, allowSubTypes } = entry;
    if (seen.has(name)) build.findings.error(pathOfKey(entry, "name"), `The name \`${name}\` is used twice.`);
    seen.add(name);
    return {
      name,
      ...dataShapeOf(build, entry),
      description: localizedTextOf(entry.description),
      isOptional,
      allowSubTypes,
    };
  });
}
