// GitLab's code quality report.
import { renderJson } from "../../base/text.js";
import { displayPath } from "../../workspace/display-path.js";
import { fileRegionOf, fullMessageOf, type Report } from "./report.js";

const LEVELS = { error: "major", warning: "minor", info: "info" } as const;

export function renderGitlab({ diagnostics }: Report): string {
  // Loaded here, since no other format should pay for it at start-up.
  const { createHash } = process.getBuiltinModule("node:crypto");
  const seen = new Map<string, number>();
  const issues = diagnostics.map((diagnostic) => {
    const path = displayPath(diagnostic.file);
    const { line, endLine } = fileRegionOf(diagnostic);
    // GitLab tells new findings from old by the fingerprint, so it must outlast a move to another line.
    const identity = [path, diagnostic.definition, diagnostic.rule, diagnostic.excerpt?.text.trim()].join("\0");
    const repeat = seen.get(identity) ?? 0;
    seen.set(identity, repeat + 1);
    return {
      description: fullMessageOf(diagnostic),
      check_name: diagnostic.rule,
      fingerprint: createHash("sha256").update(`${identity}\0${repeat}`).digest("hex"),
      severity: LEVELS[diagnostic.severity],
      location: { path, lines: { begin: line, end: endLine } },
    };
  });
  return renderJson(issues);
}
