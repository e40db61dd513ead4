import type { Severity } from "../base/diagnostic.js";

export const SEVERITIES: readonly Severity[] = ["error", "warning", "info"];

/** `a`, unless `b` is more severe. */
export function mostSevere<Item extends { readonly severity: Severity }>(a: Item, b: Item): Item {
  return SEVERITIES.indexOf(b.severity) < SEVERITIES.indexOf(a.severity) ? b : a;
}

export function countBySeverity(items: readonly { readonly severity: Severity }[]): Record<Severity, number> {
  const counts = { error: 0, warning: 0, info: 0 };
  for (const { severity } of items) counts[severity]++;
  return counts;
}
