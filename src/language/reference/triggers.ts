// What starts an action, and the other lines that stand in its first column.
import { action, alertingIf, NEWER, onTemperature, type Keyword } from "./entry.js";
import { CALLABLE } from "./shared-examples.js";

const on = (trigger: string, value = 'TIMESTAMP "ISO"'): string =>
  action("NoteEvent", `ON ${trigger}`, `PUBLISH TOPIC "system/last_event" WITH ${value}`);

const EDGE_VALUES = "Only `true`, `false`, `1` and `0` count, in any letter case.";

export const TRIGGER_TERMS: readonly Keyword[] = [
  {
    term: "DEFINE",
    summary: "Starts a definition, in the first column. Adding one under a name that is in use replaces the old one.",
    example: alertingIf("{celsius} > 250"),
    notes: ["Keywords are in capitals. Indentation ends a block, so there is no `END`."],
  },
  {
    term: "ON TOPIC",
    summary: "Runs the action for each message whose topic matches. `+` stands for one level, and `#` for the rest.",
    example: alertingIf("{celsius} > 250"),
    notes: [
      "A `+` level in a topic that the action reads or writes takes what the trigger's `+` matched, in order.",
      "An action that publishes to its own trigger runs again, without end.",
    ],
  },
  {
    term: "ON CHANGE",
    summary: "As `ON TOPIC`, but not when the payload is the same as the last one on that topic.",
    example: on('CHANGE "sensors/+/door"', "PAYLOAD"),
    notes: ["It compares bytes, so `1` and `1.0` differ. The first message of each topic counts as a change."],
  },
  {
    term: "ON EVERY",
    summary: "Runs the action at an interval, from `MILLISECONDS`, `SECONDS`, `MINUTES` and `HOURS` up to `YEARS`.",
    example: on("EVERY 30 SECONDS"),
    notes: ["An unknown unit, such as `SECS`, deploys and then fails. There is no `PAYLOAD` in such an action."],
  },
  {
    term: "AT",
    summary: "Runs the action at a time of day, on `MONDAY` to `SUNDAY`, each `WEEKDAY` or at the `WEEKEND`.",
    example: on('EVERY WEEKDAY AT "06:00"'),
    notes: ["The time is the broker's local one. Broker 2.22 has no `ON EVERY DAY AT`."],
  },
  {
    term: "ON TIMESTAMP",
    summary: 'Runs the action daily at `"HH:mm:ss"`, or once at `"dd-MM-yyyy HH:mm:ss"`, in the broker\'s local time.',
    example: on('TIMESTAMP "22:00:00"'),
    notes: ["Only the manual has it, and not the reference for broker 2.x."],
  },
  { term: "ON START", summary: "Runs the action once, when the broker starts.", example: on("START") },
  {
    term: "ON STOP",
    summary: "Runs the action when the broker stops.",
    example: on("STOP"),
    notes: ["Only the manual has it, and not the reference for broker 2.x."],
  },
  { term: "ON CONNECT", summary: "Runs the action after a client is accepted.", example: on("CONNECT", "CLIENTID") },
  {
    term: "ON DISCONNECT",
    summary: "Runs the action when a client leaves, cleanly or not.",
    example: on("DISCONNECT", "CLIENTID"),
  },
  {
    term: "ON SUBSCRIBE",
    summary: "Runs the action after an allowed subscription that matches the filter, or after each one.",
    example: on('SUBSCRIBE "alerts/#"', "CLIENTID"),
  },
  {
    term: "ON CRON",
    summary: "Runs the action on a cron schedule: minute, hour, day of the month, month and day of the week.",
    example: on('CRON "0 6 * * 1-5"'),
    notes: ["Either day field is enough, unless one of them starts with `*`.", NEWER],
  },
  {
    term: "TIMEZONE",
    summary: "The IANA time zone of an `ON CRON` schedule.",
    example: on('CRON "0 6 * * 1-5" WITH TIMEZONE "Europe/Lisbon"'),
    notes: [NEWER],
  },
  {
    term: "RISING",
    summary: "Runs the action when a topic goes from false to true. Its first value starts nothing.",
    example: on('TOPIC "sensors/+/door" RISING'),
    notes: [EDGE_VALUES, NEWER],
  },
  {
    term: "FALLING",
    summary: "Runs the action when a topic goes from true to false. Its first value starts nothing.",
    example: on('TOPIC "sensors/+/door" FALLING'),
    notes: [EDGE_VALUES, NEWER],
  },
  {
    term: "TIMER ON",
    summary: "Runs the action once, when a topic has stayed true that long.",
    example: on('TOPIC "sensors/+/door" TIMER ON 30 SECONDS'),
    notes: [EDGE_VALUES, NEWER],
  },
  {
    term: "DO",
    summary: "Ends a trigger, or the inputs of a callable action. The statements stand indented under it.",
    example: on("START"),
  },
  {
    term: "INPUT",
    summary: "An argument of a callable action: a `STRING`, `INT`, `DOUBLE`, `BOOL` or `JSON`.",
    example: CALLABLE,
    notes: ["An action with a trigger cannot be called."],
  },
  {
    term: "RETURN",
    summary: "Heads the outputs of a callable action. After a call, it names the variables that take the results.",
    example: CALLABLE,
    notes: ["There is no early return."],
  },
  {
    term: "OUTPUT",
    summary: "One result of a callable action, on a line of its own under `RETURN`.",
    example: CALLABLE,
    notes: ["The caller gets the results by position, not by name."],
  },
  {
    term: "DESCRIPTION",
    summary: "Says what an action is for. It comes last, in the first column, and is published under `$SYS`.",
    example: `${on("START")}\nDESCRIPTION "Notes when the broker started"`,
  },
  {
    term: "ON ERROR",
    summary: "Runs when an error ends the body of an action, model or route. `ERROR.MESSAGE` says what went wrong.",
    example: [
      onTemperature('PUBLISH TOPIC "processed/oven" WITH PAYLOAD AS DOUBLE'),
      "ON ERROR",
      '    PUBLISH TOPIC "alerts/oven" WITH ERROR.MESSAGE',
    ].join("\n"),
    notes: ["In such an action, a cast that fails is an error and no longer gives 0.", NEWER],
  },
];
