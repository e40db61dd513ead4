import { closestWord } from "../../base/near-miss.js";
import { DAYS } from "../days.js";
import { Fault } from "../errors/fault.js";
import type { Phrase } from "../match/phrase.js";
import type { Trigger } from "../tree/tree.js";
import { optional, readInterval, readName, readString } from "./read-token.js";
import type { Reading } from "./reading.js";

export function readTrigger(phrase: Phrase, reading: Reading): Trigger {
  const { span } = phrase;
  switch (phrase.rule) {
    case "onTopic": {
      const [, edge] = phrase.parts;
      const filter = readString(phrase.at(0));
      if (!edge) return { kind: "topic", filter, span };
      reading.newer(edge.span, edge.first.text);
      const direction = edge.terminal("RISING") ? "RISING" : "FALLING";
      return { kind: "topic", filter, edge: edge.rule === "timer" ? readInterval(edge) : direction, span };
    }
    case "onChange":
      return { kind: "change", filter: readString(phrase.at(0)), span };
    case "onTimestamp":
      return { kind: "timestamp", time: readString(phrase.at(0)), span };
    case "onInterval":
      return { kind: "every", interval: readInterval(phrase), span };
    case "onDay":
      return readWeekly(phrase, reading);
    case "onSubscribe":
      return { kind: "subscribe", filter: optional(phrase.find("string"), readString), span };
    case "onCron":
      reading.newer(span, "ON CRON");
      return {
        kind: "cron",
        schedule: readString(phrase.at(0)),
        timezone: optional(phrase.parts[1], readString),
        span,
      };
    default:
      return { kind: phrase.last.text.toLowerCase() as "start" | "stop" | "connect" | "disconnect", span };
  }
}

function readWeekly(phrase: Phrase, reading: Reading): Trigger {
  const day = readName(phrase.at(0));
  if (!DAYS.has(day.text)) {
    const near = closestWord(day.text, DAYS.keys());
    const help = near ? `Write \`${near}\`.` : "Write `MONDAY` to `SUNDAY`, `WEEKDAY` or `WEEKEND`.";
    throw new Fault({ span: day.span, message: `\`${day.text}\` is not a day.`, help });
  }
  if (day.text === "DAY") reading.form("every-day", day.span);
  return { kind: "weekly", day, time: readString(phrase.at(1)), span: phrase.span };
}
