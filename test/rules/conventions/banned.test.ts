import { expect, test } from "@jest/globals";
import { checkRuleSettings } from "../../../src/lint/rule-settings.js";
import banned from "../../../rules/conventions/banned.js";
import { action, actionOn, definition } from "../../support/snippets.js";
import { projectOfCase, testRule } from "../../support/test-rule.js";

testRule(banned, {
  "shows the team's message for a route type": {
    text: "DEFINE ROUTE Mail WITH TYPE «EMAIL»",
    options: { routeTypes: { EMAIL: "Alerts go to the pager." } },
    help: "Alerts go to the pager.",
  },
  "counts an alias as its type": {
    text: "DEFINE ROUTE Log WITH TYPE «MSSQL»",
    options: { routeTypes: { SQLSERVER: "No licence." } },
  },
  "marks reads and writes under a filter": {
    text: action('SET "a" WITH GET TOPIC «"legacy/a"»', 'KEEP TOPIC «"legacy/" + {a}» WITH 1'),
    options: { topics: { "legacy/#": "Retired." } },
  },
  "takes a topic that only may fall under it": {
    text: actionOn('ON TOPIC "#" DO', 'KEEP TOPIC {a} + "/b" WITH 1', "KEEP TOPIC {a} WITH 1"),
    options: { topics: { "legacy/#": "Retired." } },
  },
  "marks keywords in a row": {
    text: action('«KEEP  ENV» "A" WITH GET ENV "KEEP ENV" -- KEEP ENV'),
    options: { keywords: { "KEEP ENV": "Set it at deploy." } },
  },
  "marks a setting's key": {
    text: definition(
      "DEFINE ROUTE Plc WITH TYPE OPCUA",
      "ADD MAPPING Fast",
      "    ADD TAG Speed",
      "        WITH «WRITABLE» true",
    ),
    options: { keywords: { WRITABLE: "Read only." } },
  },
  "bans nothing by itself": "DEFINE ROUTE Mail WITH TYPE EMAIL",
});

test.each([
  [{ topics: ["legacy/#"] }, "must be an object"],
  [{ topics: { "legacy/#/a": "Retired." } }, "`legacy/#/a` is not spelled like `legacy/#`"],
  [{ routeTypes: { email: "No mail." } }, "`email` is not spelled like `EMAIL`"],
  [{ keywords: { "CALL LLM": true } }, "`CALL LLM` needs the message to show"],
])("refuses the options %j", (options, reason) => {
  expect(() => checkRuleSettings(projectOfCase(banned, { text: "", options }).settings, [banned])).toThrow(reason);
});
