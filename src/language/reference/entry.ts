// The shape of the language's reference, and the few definitions around which its examples are written.
import { indented } from "../../base/text.js";

export interface ReferenceEntry {
  /** A keyword or phrase, a route type, or a setting as `OPCUA.SECURITY_MODE`. */
  readonly term: string;
  readonly kind: "keyword" | "kind" | "route-type" | "setting";
  /** The heading under which it is listed. */
  readonly group: string;
  readonly summary: string;
  /** Whole definitions that use the term, with no lint error. */
  readonly example: string;
  /** Its traps, and the broker versions that matter. */
  readonly notes: readonly string[];
}

export interface Keyword extends Pick<ReferenceEntry, "term" | "summary" | "example"> {
  readonly notes?: readonly string[];
  /** What the broker takes in the place of the term. */
  readonly synonyms?: readonly string[];
}

export const NEWER = "It comes with the release after broker 2.22, so expect 2.22.0 to refuse it.";

const INDENT = "    ";

export function action(name: string, trigger: string, ...body: string[]): string {
  return [`DEFINE ACTION ${name}`, `${trigger} DO`, indented(body.join("\n"), INDENT)].join("\n");
}

/** An action that hears the temperature of each oven. */
export function onTemperature(...body: string[]): string {
  return action("CheckOven", 'ON TOPIC "sensors/+/temperature"', ...body);
}

/** An action that publishes `value` for each message of a scanner. */
export function publishing(value: string): string {
  return action("ReportScan", 'ON TOPIC "sensors/+/scan"', `PUBLISH TOPIC "processed/scan" WITH ${value}`);
}

/** An action that raises an alert if `condition` holds of `{celsius}`. */
export function alertingIf(condition: string): string {
  return onTemperature(
    'SET "celsius" WITH PAYLOAD AS DOUBLE',
    `IF ${condition} THEN`,
    '    PUBLISH TOPIC "alerts/oven" WITH {celsius}',
  );
}

/** A model that publishes for each reading of a silo, with `lines` after its first field. */
export function siloModel(clauses: string, ...lines: string[]): string {
  return [
    `DEFINE MODEL SiloLevel ${clauses}WITH TOPIC "processed/silo"`,
    indented(['ADD DOUBLE "level_tonnes" WITH TOPIC "sensors/silo/tonnes" AS TRIGGER', ...lines].join("\n"), INDENT),
  ].join("\n");
}

export function definitions(...texts: string[]): string {
  return texts.join("\n\n");
}
