/** Input past one of these is refused at once, by name, before it can exhaust the heap or the stack. */
export const LIMITS = {
  fileBytes: 64 * 1024 * 1024,
  lineCharacters: 1024 * 1024,
  lineTokens: 20_000,
  nesting: 100,
} as const;
