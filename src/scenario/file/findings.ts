// A problem at a path in a scenario file.
import type { Diagnostic } from "../../base/diagnostic.js";
import type { YamlFile, YamlPath } from "../../source/data/yaml-file.js";

export interface ScenarioFinding {
  readonly at: YamlPath;
  readonly message: string;
  readonly help?: string;
  /** Whether it is about the key at that path, and not its value. */
  readonly isKey?: boolean;
}

export const MISTAKE = { rule: "scenario", severity: "error" } as const;

/** Puts `path` in front of the path of each finding. */
export function under(path: YamlPath, findings: readonly ScenarioFinding[]): ScenarioFinding[] {
  return findings.map((each) => ({ ...each, at: [...path, ...each.at] }));
}

export function atKey(key: string, findings: readonly ScenarioFinding[]): ScenarioFinding[] {
  return under([key], findings).map((each) => ({ ...each, isKey: true }));
}

export function diagnosticsOf(
  findings: readonly ScenarioFinding[],
  yaml: YamlFile,
  kind: Pick<Diagnostic, "rule" | "severity">,
): Diagnostic[] {
  // The cases of one test share their lines, and often their findings.
  const distinct = new Map(findings.map((each) => [JSON.stringify(each), each]));
  return Array.from(distinct.values(), ({ at, message, help, isKey }) =>
    yaml.diagnosticAtPath(at, { ...kind, message, help }, { isKey }),
  );
}
