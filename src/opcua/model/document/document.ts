// A model file after its shape has been checked. Every entry knows where it stands in the YAML.
import type { YamlPath } from "../../../source/data/yaml-file.js";

export type { YamlPath };

export interface YamlLocated {
  readonly at: YamlPath;
}

export type TextEntry = string | { readonly text: string; readonly locale?: string };
/** A unit that lot does not list. `code` is its UNECE code, if it has one. */
export interface OwnUnitEntry {
  readonly symbol: string;
  readonly name?: string;
  readonly code?: string;
}

export type UnitEntry = string | OwnUnitEntry;

export type RangeEntry = readonly [number, number] | { readonly low: number; readonly high: number };
export type ModellingRule = "Mandatory" | "Optional" | "MandatoryPlaceholder" | "OptionalPlaceholder";

/** One item of a list of names. */
export interface NameEntry extends YamlLocated {
  readonly name: string;
}

export interface ModelDocument {
  readonly namespaceUri?: string;
  readonly version?: string | number;
  readonly publicationDate?: string;
  readonly namespaces?: readonly NameEntry[];
  readonly imports?: readonly ImportEntry[];
  readonly referenceTypes?: readonly NodeEntry[];
  readonly dataTypes?: readonly NodeEntry[];
  readonly objectTypes?: readonly NodeEntry[];
  readonly variableTypes?: readonly NodeEntry[];
  readonly stateMachines?: readonly NodeEntry[];
  readonly objects?: readonly NodeEntry[];
  readonly instances?: readonly NodeEntry[];
  readonly references?: readonly NodeReferenceEntry[];
  readonly initializers?: readonly InitializerEntry[];
  readonly documentation?: {
    readonly title?: string;
    readonly author?: string;
    readonly header?: string;
    readonly options?: { readonly diagrams?: boolean };
  };
}

export interface ImportEntry extends YamlLocated {
  readonly alias: string;
  readonly uri?: string;
  readonly filename?: string;
  readonly publicationDate?: string;
  readonly sha256?: string;
}

export interface ShapeEntry extends YamlLocated {
  readonly dataType?: string;
  readonly valueRank?: number;
  readonly arrayDimensions?: number | readonly number[];
}

/** A field of a structure, or an argument of a method. */
export interface FieldEntry extends ShapeEntry {
  readonly name: string;
  readonly description?: TextEntry;
  readonly isOptional?: boolean;
  readonly allowSubTypes?: boolean;
}

export interface EnumEntry extends NameEntry {
  readonly value?: number;
  readonly displayName?: TextEntry;
  readonly description?: TextEntry;
}

export interface StateEntry extends NameEntry {
  readonly value?: number;
  readonly description?: TextEntry;
  readonly isInitialState?: boolean;
}

export interface TransitionEntry extends YamlLocated {
  /** Missing only after an error. */
  readonly from?: string;
  readonly to?: string;
  readonly browseName?: string;
  readonly value?: number;
  readonly description?: TextEntry;
}

export interface NodeReferenceEntry extends YamlLocated {
  readonly referenceType: string;
  readonly source?: string;
  readonly target?: string | object;
  readonly isForward?: boolean;
}

export interface InitializerEntry extends YamlLocated {
  readonly variable: string;
  readonly value?: unknown;
  readonly engineeringUnits?: UnitEntry;
  readonly range?: RangeEntry;
  readonly description?: TextEntry;
}

export const MEMBER_LISTS = ["properties", "components", "methods", "organizes"] as const;
export type MemberList = (typeof MEMBER_LISTS)[number];

/** A type, a member or an instance. The schema says which keys each may have. */
export interface NodeEntry extends ShapeEntry, Partial<Readonly<Record<MemberList, readonly NodeEntry[]>>> {
  readonly browseName: string;
  readonly nodeId?: string;
  readonly displayName?: TextEntry;
  readonly description?: TextEntry;
  readonly documentation?: string;
  readonly optionals?: readonly NameEntry[];
  readonly promotedToMandatory?: readonly NameEntry[];
  readonly references?: readonly NodeReferenceEntry[];

  readonly subtypeOf?: string;
  readonly isAbstract?: boolean;
  readonly subtypes?: readonly NodeEntry[];
  readonly inverseName?: TextEntry;
  readonly symmetric?: boolean;
  readonly enum?: readonly EnumEntry[];
  readonly fields?: readonly FieldEntry[];
  readonly hasVariableType?: boolean;
  readonly variableType?: Pick<NodeEntry, "description" | "properties" | "components">;
  readonly states?: readonly StateEntry[];
  readonly transitions?: readonly TransitionEntry[];
  readonly transitionHaveEffect?: string;

  readonly typeDefinition?: string;
  readonly nodeClass?: "Object" | "Variable" | "Method";
  readonly modellingRule?: ModellingRule | false;
  readonly $anchor?: string;
  readonly organizedBy?: string;
  readonly componentOf?: string;
  readonly propertyOf?: string;
  readonly initializers?: readonly InitializerEntry[];
  readonly propertyValues?: Readonly<Record<string, unknown>>;

  readonly value?: unknown;
  readonly accessLevel?: string;
  readonly userAccessLevel?: string;
  readonly minimumSamplingInterval?: number;
  readonly historizing?: boolean;
  readonly engineeringUnits?: UnitEntry;
  readonly euRange?: RangeEntry;
  readonly instrumentRange?: RangeEntry;
  readonly definition?: string;
  readonly valuePrecision?: number;

  readonly executable?: boolean;
  readonly inputArguments?: readonly FieldEntry[];
  readonly outputArguments?: readonly FieldEntry[];
}

export function isStateMachineEntry({ at }: NodeEntry): boolean {
  return at.length === 2 && at[0] === "stateMachines";
}

/** The place of one of an entry's keys. */
export function pathOfKey<Entry extends YamlLocated>(entry: Entry, key: keyof Entry & string): YamlPath {
  return [...entry.at, key];
}

export function isYamlMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
