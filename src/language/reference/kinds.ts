// What may follow `DEFINE`.
import { lot } from "../../base/dedent.js";
import { alertingIf, definitions, siloModel, type Keyword } from "./entry.js";
import { AGENT, allowingIf, calling, DATABASE_EVENT, THEME, THING } from "./shared-examples.js";

export const KIND_TERMS: readonly Keyword[] = [
  {
    term: "ACTION",
    summary: "Logic that the broker runs on a trigger, or when another action calls it.",
    example: alertingIf("{celsius} > 250"),
    notes: [
      "The trigger is not indented, and the name is never quoted.",
      "The broker compiles an action when it first runs, so an accepted deploy does not show that it works.",
      "Runs of one action can overlap, so a counter that reads, adds and writes loses updates in a burst.",
    ],
  },
  {
    term: "MODEL",
    summary: "The shape of a JSON message. It goes out when a trigger field changes, or by `PUBLISH MODEL`.",
    example: siloModel("COLLAPSED ", 'ADD STRING "timestamp" WITH TIMESTAMP "ISO"'),
    notes: [
      "The broker refuses a name that is one of its keywords in any letter case, such as `Device`, `Event` or `Alarm`.",
      "Broker 2.14 leaves a field named `unit` out of the JSON.",
    ],
  },
  {
    term: "ROUTE",
    synonyms: ["CONNECTOR"],
    summary: "A connection to something outside the broker: a PLC, a database, a web service or another broker.",
    example: DATABASE_EVENT,
    notes: ["It needs `WITH TYPE`, and the config block of that type. `lot explain` lists the types."],
  },
  {
    term: "RULE",
    summary: "Decides who may connect, publish, subscribe or manage the broker.",
    example: allowingIf('USER IN GROUP "operators"'),
    notes: [
      "On broker 2.22 only the matching rules with the lowest priority number are asked, and any `DENY` among them wins.",
      "There, an `IF` with no `ELSE` gives the opposite verdict when it is false. It does not ask the next rule.",
      "Routes and `PUBLISH MODEL` publish as the user with no name.",
    ],
  },
  {
    term: "PYTHON",
    summary: "A script of plain Python, in a `.py` file or a notebook cell, whose first line is `# Script Name: Name`.",
    example: calling('PYTHON "Recipes.find"', "PAYLOAD"),
    notes: ["The broker cuts each line at `//` and `/*`, so write `math.floor(a / b)`."],
  },
  {
    term: "AGENT",
    summary: "An assistant that answers tasks through an `LLM` route, with the rights of one user.",
    example: AGENT,
    notes: ["It needs broker 2.21, where it replaces the route type `AGENT`. `DEFAULT_USER` is required."],
  },
  {
    term: "THING",
    summary: "The definitions of one asset. The broker expands it into ordinary ones, such as `bakery_east_WarnHot`.",
    example: THING,
    notes: ["It needs broker 2.21.16. `{{path}}`, `{{thing}}` and `{{parent}}` name the instance."],
  },
  {
    term: "PANEL",
    synonyms: ["VISU"],
    summary: "A dashboard, written in a small language of its own.",
    example: lot`
      DEFINE PANEL Ovens
          WITH TITLE "Ovens"`,
    notes: ["The broker drops what it cannot read in a panel, with no error. `VISU` is the word of broker 1.x."],
  },
  { term: "THEME", summary: "Colours and other design tokens for panels.", example: THEME },
  {
    term: "THEME_VARIANT",
    summary: "A variation of a theme's tokens.",
    example: definitions(THEME, THEME.replace("THEME Plant", "THEME_VARIANT Night")),
    notes: ["No command is known that removes one."],
  },
];
