/** The NodeIds of the standard types that NodeSets are built from. */
export const STANDARD_IDS = {
  Structure: "i=22",
  BaseDataType: "i=24",
  NonHierarchicalReferences: "i=32",
  HierarchicalReferences: "i=33",
  Organizes: "i=35",
  HasModellingRule: "i=37",
  HasEncoding: "i=38",
  HasTypeDefinition: "i=40",
  HasSubtype: "i=45",
  HasProperty: "i=46",
  HasComponent: "i=47",
  BaseObjectType: "i=58",
  BaseDataVariableType: "i=63",
  DataTypeEncodingType: "i=76",
} as const;
