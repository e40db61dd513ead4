import { readFileSync } from "node:fs";
import type { SourceMapPayload, SourceMapping } from "node:module";
import { CommanderError } from "commander";
import { asLotError, LotError } from "../base/errors.js";
import { EXIT_CODE_OF, ExitCode } from "./exit-code.js";
import type { Terminal } from "./terminal.js";

/** Turns whatever a command throws into a message and an exit code. */
export function reportFailure(error: unknown, terminal: Terminal): ExitCode {
  // commander has printed its own message. It throws after --help and --version too.
  if (error instanceof CommanderError) return error.exitCode === 0 ? ExitCode.Ok : ExitCode.BadInput;
  if (error instanceof LotError) {
    terminal.reportError(error);
    return EXIT_CODE_OF[error.kind];
  }
  terminal.reportError(asLotError(error, "Run the command again with LOT_DEBUG=1, and report what it prints."));
  if (process.env.LOT_DEBUG && error instanceof Error) terminal.note(withSourcePlaces(error.stack ?? ""));
  return ExitCode.BadInput;
}

/** Replaces each position in the minified bundle with its source file and line. */
function withSourcePlaces(stack: string): string {
  // The build replaces `import.meta.url` with the bundle's path. The conformance program has no such map.
  if (!import.meta.url.endsWith("lot.cjs")) return stack;
  const { SourceMap } = process.getBuiltinModule("node:module");
  const map = new SourceMap(JSON.parse(readFileSync(`${import.meta.url}.map`, "utf8")) as SourceMapPayload);
  return stack.replace(/at .*lot\.cjs:(\d+):(\d+)\)?/g, (frame, line: string, column: string) => {
    const { originalSource, originalLine = 0 } = map.findEntry(
      Number(line) - 1,
      Number(column) - 1,
    ) as Partial<SourceMapping>;
    return originalSource ? `at ${originalSource.replace("../", "")}:${originalLine + 1}` : frame;
  });
}
