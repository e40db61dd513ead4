// The statements of an action.
import { lot } from "../../base/dedent.js";
import { action, alertingIf, definitions, NEWER, onTemperature, type Keyword } from "./entry.js";
import { AGENT, CALLABLE, calling, DATABASE_EVENT, LLM, SENT_MODEL } from "./shared-examples.js";

const onCommand = (...body: string[]): string => action("RunCommand", 'ON TOPIC "commands/oven"', ...body);

const THREE_LINES = "`WITH` and `RETURN AS` each need a line of their own: the broker refuses a call on one line.";

const CHOICE = onTemperature(
  'SET "celsius" WITH PAYLOAD AS DOUBLE',
  "IF {celsius} > 250 THEN",
  '    PUBLISH TOPIC "alerts/oven" WITH "hot"',
  "ELSE IF {celsius} < 180 THEN",
  '    PUBLISH TOPIC "alerts/oven" WITH "cold"',
  "ELSE",
  '    PUBLISH TOPIC "alerts/oven" WITH "none"',
);

const REPEAT = onCommand(
  'SET "zone" WITH 1',
  "REPEAT",
  '    PUBLISH TOPIC "commands/zones/" + {zone} WITH PAYLOAD',
  '    SET "zone" WITH {zone} + 1',
  "UNTIL {zone} > 4",
);

const SWITCH = onCommand(
  "SWITCH PAYLOAD",
  '    CASE "bake" THEN',
  '        PUBLISH TOPIC "commands/setpoint" WITH 230',
  "    DEFAULT THEN",
  '        PUBLISH TOPIC "commands/setpoint" WITH 20',
);

const TRY = onTemperature(
  "TRY",
  '    PUBLISH TOPIC "processed/oven" WITH PAYLOAD AS DOUBLE',
  "CATCH",
  '    PUBLISH TOPIC "alerts/oven" WITH ERROR.MESSAGE',
);

const forEachZone = (jump: string): string =>
  onCommand(
    'FOR EACH zone IN PAYLOAD.SPLIT(",")',
    '    IF {zone} == "" THEN',
    `        ${jump}`,
    '    PUBLISH TOPIC "commands/zones/" + {zone} WITH "on"',
  );

const withFlag = (flag: string): string => onCommand(`PUBLISH TOPIC "processed/mode" WITH PAYLOAD ${flag}`);

export const STATEMENT_TERMS: readonly Keyword[] = [
  {
    term: "SET",
    summary: 'Gives a variable a value for the rest of this run. It is set as `"name"`, and read as `{name}`.',
    example: alertingIf("{celsius} > 250"),
    notes: ["Nothing is left of it in the next run: use `KEEP TOPIC` for that. A string does not fill in `{name}`."],
  },
  {
    term: "WITH",
    synonyms: ["TO"],
    summary: "Comes before a value: that of a variable, message, field, argument or setting.",
    example: withFlag("RETAIN"),
    notes: ["In `SET`, `PUBLISH TOPIC` and `KEEP`, the broker also takes `TO`, `AS` and `IN` in its place."],
  },
  {
    term: "PUBLISH TOPIC",
    summary: "Sends a message. Subscribers get it, `GET TOPIC` sees it, and it starts actions, models and routes.",
    example: alertingIf("{celsius} > 250"),
    notes: ['Do not build JSON from strings, since `\\"` fails at the first run. Use `PUBLISH MODEL`.'],
  },
  {
    term: "RETAIN",
    summary: "Makes the broker hand the message to each later subscriber too.",
    example: withFlag("RETAIN"),
    notes: [
      "An empty payload is dropped, so an action cannot clear a retained message.",
      "In a model's header it counts only for `PUBLISH MODEL`, and not at all on broker 2.22.0.",
    ],
  },
  ...["at most once. This is the default", "at least once", "exactly once"].map((delivery, level) => ({
    term: `QOS${level}`,
    summary: `Sends the message with MQTT's quality of service ${level}: ${delivery}.`,
    example: withFlag(`QOS${level}`),
  })),
  {
    term: "KEEP TOPIC",
    summary: "Stores a value for `GET TOPIC`, and tells nobody.",
    example: onTemperature('KEEP TOPIC "cache/+/temperature" WITH PAYLOAD'),
    notes: ["No subscriber, action or route hears of it. It is not retained, and a restart loses it."],
  },
  {
    term: "KEEP ENV",
    summary: "Sets one of the broker's variables, for good.",
    example: onCommand('KEEP ENV "RECIPE" WITH PAYLOAD'),
  },
  {
    term: "KEEP SECRET",
    summary: "Sets one of the broker's secrets, for good.",
    example: onCommand('KEEP SECRET "ERP_TOKEN" WITH PAYLOAD'),
  },
  {
    term: "DELETE ENV",
    summary: "Removes one of the broker's variables.",
    example: onCommand('DELETE ENV "RECIPE"'),
    notes: ["There is no `DELETE TOPIC`."],
  },
  {
    term: "DELETE SECRET",
    summary: "Removes one of the broker's secrets.",
    example: onCommand('DELETE SECRET "ERP_TOKEN"'),
  },
  {
    term: "PUBLISH MODEL",
    summary: "Sends a model as JSON. Each `field = value` stands on a line of its own.",
    example: SENT_MODEL,
    notes: [
      "Access rules judge it as the user with no name.",
      "Broker 2.22.0 leaves out a `TIMESTAMP` field that is not assigned here.",
    ],
  },
  {
    term: "KEEP MODEL",
    summary: "Stores a model's JSON for `GET TOPIC`, and tells nobody.",
    example: SENT_MODEL.replace("PUBLISH MODEL", "KEEP MODEL"),
    notes: ["No source confirms it. The documented way is `KEEP` in the model's header."],
  },
  {
    term: "IF",
    summary: "Runs the block under it if the condition holds. `IF c THEN a ELSE b` is also a value.",
    example: CHOICE,
  },
  { term: "THEN", summary: "Ends the condition of `IF`, `ELSE IF` or `CASE`.", example: CHOICE },
  {
    term: "ELSE IF",
    synonyms: ["ELIF"],
    summary: "Tries another condition if those before it do not hold.",
    example: CHOICE,
  },
  { term: "ELSE", summary: "Runs the block under it if no condition before it holds.", example: CHOICE },
  {
    term: "REPEAT",
    synonyms: ["LOOP", "ITERATE"],
    summary:
      "Runs its block, and then again until the condition after `UNTIL` holds. It is the only loop of broker 2.22.",
    example: REPEAT,
  },
  {
    term: "UNTIL",
    summary: "The condition that ends a `REPEAT`. It is tested after each pass.",
    example: REPEAT,
    notes: ["Do not end an inner block with it: broker 2.22.0 then nests all that follows one level too deep."],
  },
  {
    term: "CALL ACTION",
    summary: "Runs a callable action at once. Arguments go by name, and results come back by position.",
    example: CALLABLE,
    notes: ["The broker fails to compile an action that calls the same action twice."],
  },
  {
    term: "CALL PYTHON",
    summary: 'Calls `"Script.function"` with arguments by position. An exception, or over 30 s, gives `null`.',
    example: calling('PYTHON "Recipes.find"', "PAYLOAD"),
    notes: [
      THREE_LINES,
      "On broker 2.22.0 each argument arrives as a `str`, and the function must return one: use `json.dumps`.",
      "On broker 2.14, `GET JSON` fails on the result.",
    ],
  },
  {
    term: "CALL MCP",
    summary: 'Calls `"Route.tool"` of an MCP server, with arguments by name.',
    example: definitions(
      lot`
        DEFINE ROUTE Manuals WITH TYPE MCP
            ADD MCP_CONFIG
                WITH SERVER_COMMAND "manuals-server"`,
      calling('MCP "Manuals.search"', "query = PAYLOAD"),
    ),
    notes: [THREE_LINES],
  },
  {
    term: "CALL LLM",
    summary: 'Sends a `prompt` to a language model, as `"Route.generate"`.',
    example: definitions(LLM, calling('LLM "SiteLlm.generate"', "prompt = PAYLOAD")),
    notes: [THREE_LINES],
  },
  {
    term: "CALL AGENT",
    summary: 'Gives an agent a `task`, as `"Agent.execute"`.',
    example: definitions(AGENT, calling('AGENT "OvenHelper.execute"', "task = PAYLOAD")),
    notes: [THREE_LINES],
  },
  {
    term: "TRIGGER",
    summary: "Sends data to one event or mapping of a route: first the route, then the data, then the event.",
    example: definitions(DATABASE_EVENT, onCommand('TRIGGER "Archive" TO PAYLOAD FOR "CloseShift"')),
  },
  {
    term: "SWITCH",
    synonyms: ["SELECT"],
    summary: "Runs the first `CASE` whose value is equal, and no other.",
    example: SWITCH,
    notes: [NEWER],
  },
  { term: "CASE", summary: "One value of a `SWITCH`, and its block.", example: SWITCH, notes: [NEWER] },
  { term: "DEFAULT", summary: "The block of a `SWITCH` that runs if no `CASE` does.", example: SWITCH, notes: [NEWER] },
  {
    term: "FOR EACH",
    summary: "Runs its block for each item of an array, key of an object, or character of a text.",
    example: forEachZone("CONTINUE"),
    notes: ["`EACH` may be left out. `PAYLOAD` is text until it is cast.", NEWER],
  },
  {
    term: "WHILE",
    summary: "Runs its block for as long as the condition holds. The 1,000,000th pass is an error.",
    example: REPEAT.replace("REPEAT", "WHILE {zone} <= 4").replace(/\n.*$/, ""),
    notes: [NEWER],
  },
  { term: "BREAK", summary: "Leaves the loop.", example: forEachZone("BREAK"), notes: [NEWER] },
  { term: "CONTINUE", summary: "Goes on with the loop's next pass.", example: forEachZone("CONTINUE"), notes: [NEWER] },
  {
    term: "TRY",
    summary: "Runs its block, and after an error in it the `CATCH` block. What was written before the error stands.",
    example: TRY,
    notes: ["In it, a cast that fails is an error and no longer gives 0.", NEWER],
  },
  {
    term: "CATCH",
    summary: "Handles an error in the `TRY` block before it. The action then goes on.",
    example: TRY,
    notes: [NEWER],
  },
  {
    term: "ERROR",
    summary: "In `CATCH` and `ON ERROR`, the error: `ERROR.MESSAGE`, `ERROR.CODE` and `ERROR.SOURCE`.",
    example: TRY,
    notes: [NEWER],
  },
];
