// What a DataType is on the wire, found by following its supertypes. A session looks each one up once.
import type { EnumValueType, LocalizedText, QualifiedName } from "node-opcua";
import { memoize } from "../../../base/memoize.js";
import { BASE_TYPES, type BaseType } from "../../built-in-types.js";
import { browse } from "../services/browse.js";
import { goodValue, readAttribute } from "../services/read.js";
import type { AddressSpace } from "../address-space.js";

export interface DataType {
  readonly name: string;
  /** Undefined if the server does not say what it derives from. */
  readonly base?: BaseType;
  readonly enumNames?: ReadonlyMap<number, string>;
}

/** The standard's own data types, which a small server need not hold as nodes. */
const WELL_KNOWN: readonly (readonly [number, string, BaseType])[] = [
  ...BASE_TYPES.map((name, index) => [index + 1, name, name] as const),
  [288, "IntegerId", "UInt32"],
  [289, "Counter", "UInt32"],
  [290, "Duration", "Double"],
  [294, "UtcTime", "DateTime"],
  [295, "LocaleId", "String"],
  [296, "Argument", "Structure"],
  [884, "Range", "Structure"],
  [887, "EUInformation", "Structure"],
];

const typesOf = memoize(
  (_space: AddressSpace) =>
    new Map<string, DataType>(WELL_KNOWN.map(([id, name, base]) => [`i=${id}`, { name, base }])),
);

/** Whether each value may have a type of its own. */
export function isAbstract({ base }: DataType): boolean {
  return base === "BaseDataType" || base === "Number" || base === "Integer" || base === "UInteger";
}

/** The base type of a Variant's `dataType` number. */
export function baseOfVariant(dataType: number): BaseType | undefined {
  return BASE_TYPES[dataType - 1];
}

/** The data types by NodeId. The map holds at least `nodeIds`. */
export async function resolveDataTypes(
  space: AddressSpace,
  nodeIds: Iterable<string>,
): Promise<ReadonlyMap<string, DataType>> {
  const types = typesOf(space);
  const wanted = [...new Set(nodeIds)].filter((nodeId) => !types.has(nodeId));
  const supertypes = new Map<string, string | undefined>();
  for (let level = wanted; level.length > 0;) {
    const results = await browse(space, level, { type: "subtype", isInverse: true });
    for (const [index, nodeId] of level.entries()) supertypes.set(nodeId, results[index]?.references[0]?.nodeId);
    const above = new Set(level.flatMap((nodeId) => supertypes.get(nodeId) ?? []));
    level = [...above].filter((nodeId) => !types.has(nodeId) && !supertypes.has(nodeId));
  }
  const baseOf = (start: string): BaseType | undefined => {
    let nodeId: string | undefined = start;
    // The step count ends the loop if the supertypes form a cycle.
    for (let steps = supertypes.size; nodeId !== undefined && !types.has(nodeId) && steps > 0; steps--) {
      nodeId = supertypes.get(nodeId);
    }
    return types.get(nodeId ?? "")?.base;
  };
  const names = await readAttribute(space, wanted, "BrowseName");
  const enumNames = await readEnumNames(
    space,
    wanted.filter((nodeId) => baseOf(nodeId) === "Enumeration"),
  );
  for (const [index, nodeId] of wanted.entries()) {
    const name = (goodValue(names[index]) as QualifiedName | undefined)?.name ?? nodeId;
    types.set(nodeId, { name, base: baseOf(nodeId), enumNames: enumNames.get(nodeId) });
  }
  return types;
}

async function readEnumNames(
  space: AddressSpace,
  nodeIds: readonly string[],
): Promise<Map<string, Map<number, string>>> {
  const lists = (await browse(space, nodeIds, { type: "property" })).flatMap(({ references }, index) => {
    const list = references.find(({ name }) => name === "EnumStrings" || name === "EnumValues");
    return list ? [{ type: nodeIds[index] ?? "", list: list.nodeId }] : [];
  });
  const values = await readAttribute(
    space,
    lists.map(({ list }) => list),
    "Value",
  );
  const names = new Map(lists.map(({ type }, index) => [type, namesIn(goodValue(values[index]))]));

  // Since OPC UA 1.04, a server may give the names only in the DataTypeDefinition attribute.
  const unnamed = nodeIds.filter((nodeId) => !names.get(nodeId)?.size);
  const definitions = await readAttribute(space, unnamed, "DataTypeDefinition");
  for (const [index, nodeId] of unnamed.entries()) {
    names.set(nodeId, namesIn((goodValue(definitions[index]) as { fields?: unknown } | undefined)?.fields));
  }
  return names;
}

function namesIn(list: unknown): Map<number, string> {
  const items = (Array.isArray(list) ? list : []) as (Partial<
    LocalizedText & EnumValueType & { name: string }
  > | null)[];
  return new Map(
    items.flatMap((item, index): [number, string][] => {
      const name = item?.name ?? item?.displayName?.text ?? item?.text;
      // An Int64 arrives as its two halves, and an enumeration fits the low one.
      return name ? [[item?.value ? (item.value[1] ?? 0) | 0 : index, name]] : [];
    }),
  );
}
