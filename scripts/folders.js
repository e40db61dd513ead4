// The rules on what each folder may do. .dependency-cruiser.js enforces those on imports, eslint.config.js the rest.

/** A folder imports only from those before it. */
export const FOLDER_ORDER = [
  "src/base",
  "src/source",
  "src/syntax",
  "src/language",
  "src/project",
  "src/workspace",
  "src/format",
  "src/convert",
  "rules",
  "src/lint",
  "src/compile",
  "src/runtime",
  "src/python",
  "src/scenario",
  "src/broker",
  "src/deploy",
  "src/inspect",
  "src/opcua",
  "src/sandbox",
  "src/init",
  "src/lsp",
  "src/cli",
];

/**
 * These touch no disk, network, child process, clock, randomness, current folder or environment variable. From other
 * folders they import only types.
 */
export const PURE_FOLDERS = [
  "src/base",
  "src/source",
  "src/syntax",
  "src/language",
  "src/project",
  "src/format",
  "src/convert",
  "rules",
  "src/runtime",
  "src/broker/protocol",
  "src/deploy/plan",
];

/** The parts of those folders that read and write files for the rest. */
export const IMPURE_PARTS = ["src/convert/files"];
