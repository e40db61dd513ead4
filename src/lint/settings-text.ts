// The settings in force and where each came from, for `lot rules --settings`.
import type { ChalkInstance } from "chalk";
import { printable } from "../base/text.js";
import type { RuleSettings, Settings } from "../project/settings.js";
import { displayPath } from "../workspace/display-path.js";

export interface SettingInForce {
  /** Its path, as in `rules.fast-polling.minMs`. */
  readonly name: string;
  /** Null if it is not set. */
  readonly value: unknown;
  /** Neither is there for a default. */
  readonly file?: string;
  readonly line?: number;
}

/** Rules are listed only where they differ from their defaults. */
export function settingsInForce(settings: Settings): SettingInForce[] {
  const values: Row[] = [
    ["brokerVersion", settings.brokerVersion],
    ["namespaces", settings.namespaces],
    ["internalNamespaces", settings.internalNamespaces],
    ["externalTopics", settings.externalTopics],
    ["externalNames", settings.externalNames],
    ["guardsSys", settings.conventions?.guardsSys ?? false],
    ...rowsOfRules("rules", settings.rules),
    ...settings.overrides.flatMap(({ files, rules }, index): Row[] => [
      [`overrides.${index}.files`, files],
      ...rowsOfRules(`overrides.${index}.rules`, rules),
    ]),
    ...Object.entries(settings.targets).flatMap(([name, { include }]): Row[] =>
      include ? [[`targets.${name}.include`, include]] : [],
    ),
  ];
  return values.map(([name, value = null]) => {
    const origin = settings.origins?.get(name);
    return { name, value, ...(origin && { file: displayPath(origin.file), line: origin.line }) };
  });
}

export function renderSettings(settings: Settings, style: ChalkInstance): string {
  const inForce = settingsInForce(settings);
  const rows = inForce.map(({ name, value, file, line = 1 }) => ({
    name: printable(name),
    origin: file === undefined ? "default" : printable(`${file}:${line}`),
    value: printable(renderValue(value)),
  }));
  const widthOf = (key: "name" | "origin"): number => Math.max(...rows.map((row) => row[key].length));
  const lines = rows.map(
    ({ name, origin, value }) =>
      `${style.cyan(name.padEnd(widthOf("name")))}  ${style.dim(origin.padEnd(widthOf("origin")))}  ${value}`,
  );
  const conventions = settings.conventions && displayPath(settings.conventions.file);
  if (conventions === undefined) lines.push("", "There is no AGENTS.md, nor a file that stands in for it.");
  else if (!inForce.some(({ file }) => file === conventions)) {
    lines.push("", `${printable(conventions)} was read, and gives no setting that is in force.`);
  }
  return lines.join("\n");
}

type Row = readonly [name: string, value: unknown];

function rowsOfRules(path: string, rules: RuleSettings): Row[] {
  return Object.entries(rules).flatMap(([id, { severity, options = {} }]): Row[] => [
    ...(severity === undefined ? [] : [[`${path}.${id}`, severity] as const]),
    ...Object.entries(options).map(([name, value]): Row => [`${path}.${id}.${name}`, value]),
  ]);
}

function renderValue(value: unknown): string {
  if (value === null) return "(not set)";
  if (Array.isArray(value)) return value.map(renderValue).join(", ") || "(none)";
  return typeof value === "string" ? value : JSON.stringify(value);
}
