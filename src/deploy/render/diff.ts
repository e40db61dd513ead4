import type { ChalkInstance } from "chalk";
import { diffArrays } from "diff";
import { MASK } from "../../base/secrets.js";
import { printable } from "../../base/text.js";
import type { BrokerItem } from "../../broker/protocol/item.js";
import { maskedSource } from "../plan/sources.js";

interface Line {
  /** The text that is compared. It may hold a secret, so only `shown` is printed. */
  readonly key: string;
  readonly shown: string;
}

/** Above this many edits the search for the shortest diff is too slow, and all old lines are shown, then all new ones. */
const MAX_EDITS = 4000;

/** Only the lines that change, with their secrets hidden. */
export function renderDiff(item: BrokerItem, before: string, after: string, style: ChalkInstance): string[] {
  const [old, next] = [linesOf(item, before), linesOf(item, after)];
  const parts = diffArrays(old, next, { comparator: (a, b) => a.key === b.key, maxEditLength: MAX_EDITS }) ?? [
    { removed: true, added: false, value: old },
    { removed: false, added: true, value: next },
  ];
  return parts.flatMap((part, index) => {
    if (!part.removed && !part.added) return [];
    const other = parts[part.removed ? index + 1 : index - 1];
    const opposite = new Set(
      (other?.added === true || other?.removed === true ? other.value : []).map(({ shown }) => shown),
    );
    return part.value.flatMap(({ shown }) => {
      if (!shown.includes(MASK) || !opposite.has(shown)) {
        return part.removed ? style.red(`- ${printable(shown)}`) : style.green(`+ ${printable(shown)}`);
      }
      const hidden = shown.replaceAll(`"${MASK}"`, MASK).replaceAll(MASK, "(hidden, changed)");
      return part.removed ? [] : style.yellow(`~ ${printable(hidden)}`);
    });
  });
}

function linesOf(item: BrokerItem, source: string): Line[] {
  const masked = maskedSource(item, source).split("\n");
  return source
    .split("\n")
    .map((line, index) => ({ key: keyOf(line), shown: masked[index]?.trimEnd() ?? "" }))
    .filter(({ key }) => key !== "");
}

/** A line without its layout. Comments are sent as spaces, so the width of a gap outside a string is no change. */
function keyOf(line: string): string {
  return line
    .trimEnd()
    .replace(/"(?:[^"\\]|\\.)*"|'[^']*'|(?<=\S)([ \t]+)/g, (text, gap?: string) => (gap === undefined ? text : " "));
}
