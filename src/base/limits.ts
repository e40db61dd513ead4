/** Input past one of these is refused at once, by name, before it can exhaust the heap or the stack. */
export const LIMITS = {
  fileBytes: 64 * 1024 * 1024,
  lineCharacters: 1024 * 1024,
  lineTokens: 20_000,
  nesting: 100,
  /** Elements and attributes in a part of an XML document that is held in memory whole, such as one node of a NodeSet. */
  xmlTreeItems: 1_000_000,
  xmlTextCharacters: 6_000_000,
  nodesetElements: 2_000_000,
  nodesetNamespaces: 1000,
  nodesetNodes: 300_000,
  workbookCells: 3_000_000,
} as const;
