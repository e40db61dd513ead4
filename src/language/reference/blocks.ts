// The words of routes, access rules, agents, Things and themes.
import { definitions, NEWER, type Keyword } from "./entry.js";
import { AGENT, allowingIf, DATABASE_EVENT, PLC, THEME, THING } from "./shared-examples.js";

const RULE = allowingIf('USER IN GROUP "operators"');

export const ROUTE_TERMS: readonly Keyword[] = [
  { term: "WITH TYPE", summary: "Says what a route connects to, and so which blocks it takes.", example: PLC },
  {
    term: "MAPPING",
    summary: "In a device route, tags that are polled together. In a bridge, one topic filter that is carried over.",
    example: PLC,
  },
  {
    term: "TAG",
    summary: "One value of a device. It is published on its own `SOURCE_TOPIC`, or under that of its mapping.",
    example: PLC,
    notes: ["To write to it, it needs both `WRITABLE` and a `DESTINATION_TOPIC`."],
  },
  {
    term: "EVENT",
    summary: "A query or request that a route sends for each message on `SOURCE_TOPIC`, or at an interval.",
    example: DATABASE_EVENT,
    notes: ["Its text may hold `{payload}`, `{payload.json.key}`, `{topic.2}` and `{timestamp}`."],
  },
  {
    term: "WITH EVERY",
    summary: "How often a mapping is polled, or an event is sent.",
    example: PLC,
    notes: ["An event with it needs a `DESTINATION_TOPIC`, or the route fails to load."],
  },
  {
    term: "METADATA",
    summary: "The broker refuses `ADD METADATA`, though the vendor's templates have it. Describe a route in a comment.",
    example: `${PLC}\n    // In the place of METADATA: the oven of line 1.`,
  },
  {
    term: "USES LLM",
    summary: "Names the `LLM` route of an agent. It must be the agent's first line.",
    example: AGENT,
  },
];

export const ACCESS_TERMS: readonly Keyword[] = [
  {
    term: "PRIORITY",
    summary: "Of the rules that match, only those with the lowest number decide.",
    example: RULE,
    notes: ["From broker 2.14.2 it must be at least 100 and at most 1000000."],
  },
  {
    term: "FOR",
    summary: "The operation that a rule judges, such as `Connect`, `Publish`, `Subscribe` or `CommandCall`.",
    example: RULE,
  },
  {
    term: "TO TOPIC",
    summary: "The topics that a rule guards, as a filter.",
    example: RULE,
    notes: ["Broker 2.22 needs it for publishing and subscribing, and refuses it for any other operation."],
  },
  { term: "ALLOW", summary: "The rule lets the operation pass.", example: RULE },
  { term: "DENY", summary: "The rule refuses the operation, whatever others of its priority say.", example: RULE },
  {
    term: "USER IN GROUP",
    summary: "Whether the user belongs to a group.",
    example: RULE,
    notes: ["It is documented from broker 2.22."],
  },
  {
    term: "USER HAS",
    summary: "Whether the user has a permission, such as `AllowedSystemConfiguration`.",
    example: allowingIf("USER HAS AllowedSystemConfiguration"),
    notes: ["From broker 2.21 there are exactly six, and any other name is false for all. Use `USER IN GROUP`."],
  },
];

export const THING_TERMS: readonly Keyword[] = [
  { term: "TEMPLATE", summary: "A Thing that deploys nothing until another makes an instance of it.", example: THING },
  {
    term: "PARAM",
    summary: "In a template, a parameter and its default. Under an instance, its value. `{{name}}` is replaced by it.",
    example: THING,
    notes: ["Parameters are published under `$SYS`, so they must hold no secret."],
  },
  { term: "OF", summary: "Names the template of which a Thing is an instance.", example: THING },
  {
    term: "DISABLE",
    summary: "Switches off one definition of a Thing's instance.",
    example: `${THING}\n    WITH DISABLE "east.WarnHot"`,
    notes: [NEWER],
  },
  {
    term: "EXTENDS",
    summary: "The theme takes the tokens of another, and changes some.",
    example: definitions(THEME, THEME.replace("Plant", "Bakery EXTENDS Plant")),
    notes: ["A model inherits with `FROM`."],
  },
];
