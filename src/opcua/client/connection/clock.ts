import { counted } from "../../../base/text.js";

const UNITS = [
  ["year", 365.25 * 86_400_000],
  ["day", 86_400_000],
  ["hour", 3_600_000],
  ["minute", 60_000],
  ["second", 1000],
] as const;

/** How far the server's clock is ahead of ours, by the time in a reply. Some servers leave that time at zero, in 1601. */
export function clockOffsetOf(serverTime: Date | null | undefined): number | undefined {
  return serverTime && serverTime.getUTCFullYear() > 1601 ? serverTime.getTime() - Date.now() : undefined;
}

/** Such as `14 years behind this machine's`. */
export function renderClockOffset(offsetMs: number): string {
  const size = Math.abs(offsetMs);
  const unit = UNITS.find(([, ms]) => size >= 2 * ms);
  if (!unit) return "within 2 seconds of this machine's";
  return `${counted(Math.round(size / unit[1]), unit[0])} ${offsetMs < 0 ? "behind" : "ahead of"} this machine's`;
}

/** A sentence about the server's clock, without a full stop; undefined unless the offset can break a secure connection. */
export function clockRemark(offsetMs: number | undefined): string | undefined {
  if (offsetMs === undefined || Math.abs(offsetMs) < 120_000) return undefined;
  return `The server's clock is ${renderClockOffset(offsetMs)}`;
}
