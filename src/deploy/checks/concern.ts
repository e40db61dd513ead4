/** The result of a check on a plan. A refusal stops the deploy even with `--yes`; `--force` turns it into a warning. */
export interface Concern {
  readonly level: "refusal" | "warning";
  readonly message: string;
  readonly hint?: string;
}

export function refusal(message: string, hint: string): Concern {
  return { level: "refusal", message, hint };
}

export function warning(message: string, hint?: string): Concern {
  return { level: "warning", message, hint };
}

export function overridden(concerns: readonly Concern[], isForced: boolean): Concern[] {
  return concerns.map((concern) => (isForced && concern.level === "refusal" ? warning(concern.message) : concern));
}
