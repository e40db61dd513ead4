import { LotError } from "./errors.js";

const UNIT_MS = { w: 604_800_000, d: 86_400_000, h: 3_600_000, m: 60_000, s: 1000, ms: 1 } as const;

/** The milliseconds in `500ms`, `1.5s`, `10m` or `1h30m`. */
export function parseDuration(text: string): number {
  const compact = text.replaceAll(" ", "");
  if (compact === "0") return 0;
  const parts = [...compact.matchAll(/(\d+(?:\.\d+)?)(ms|[smhdw])/gy)];
  if (compact === "" || parts.map(([part]) => part).join("") !== compact) {
    throw new LotError("usage", `\`${text}\` is not a length of time.`, {
      hint: "Write a number and a unit (ms, s, m, h, d or w), such as 500ms, 15s or 1h30m.",
    });
  }
  return Math.round(parts.reduce((sum, [, n, unit]) => sum + Number(n) * UNIT_MS[unit as keyof typeof UNIT_MS], 0));
}

/** The shortest text of one unit that `parseDuration` reads back. */
export function renderDuration(ms: number): string {
  const [unit, size] = Object.entries(UNIT_MS).find(([, each]) => ms >= each && ms % each === 0) ?? ["ms", 1];
  return `${ms / size}${unit}`;
}

/** Node runs a timer with a longer delay at once. */
export const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;
