import type { Diagnostic, Severity } from "../../../base/diagnostic.js";
import type { YamlFile } from "../../../source/data/yaml-file.js";
import type { YamlPath } from "./document.js";

export interface Advice {
  readonly help?: string;
  /** Marks the key itself, and not its value. */
  readonly isKey?: boolean;
}

/** Collects the mistakes of one model file, each once however many instances repeat it. */
export class Findings {
  readonly #file: YamlFile;
  readonly #byPlace = new Map<string, Diagnostic>();
  readonly #misshapen = new Set<string>();

  constructor(file: YamlFile) {
    this.#file = file;
  }

  error(at: YamlPath, message: string, advice: Advice = {}): void {
    this.#add("error", at, message, advice);
  }

  warn(at: YamlPath, message: string, advice: Advice = {}): void {
    this.#add("warning", at, message, advice);
  }

  /**
   * Notes that the schema refused a key of this entry. A key that the entry now seems to lack may be that one,
   * misspelt.
   */
  markRefusedKey(entry: YamlPath): void {
    this.#misshapen.add(JSON.stringify(entry));
  }

  hasRefusedKey(entry: YamlPath): boolean {
    return this.#misshapen.size > 0 && this.#misshapen.has(JSON.stringify(entry));
  }

  /** Reports a missing key, unless a refused key explains it. */
  missingKey(entry: YamlPath, message: string, advice: Advice = {}): void {
    if (!this.hasRefusedKey(entry)) this.error(entry, message, advice);
  }

  get hasErrors(): boolean {
    return [...this.#byPlace.values()].some(({ severity }) => severity === "error");
  }

  get diagnostics(): Diagnostic[] {
    return [...this.#byPlace.values()].sort((a, b) => a.line - b.line || a.column - b.column);
  }

  #add(severity: Severity, at: YamlPath, message: string, { help, isKey }: Advice): void {
    const details = { rule: "opcua-model", severity, message, help };
    const diagnostic = this.#file.diagnosticAtPath(at, details, { isKey });
    this.#byPlace.set(`${diagnostic.line}:${diagnostic.column} ${message}`, diagnostic);
  }
}
