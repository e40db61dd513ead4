import unfilledPlaceholder from "../../../rules/routes/unfilled-placeholder.js";
import { action, block, route, together } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const query = (text: string, start = 'SOURCE_TOPIC "a"') =>
  route("POSTGRESQL", block("EVENT Save", start, `QUERY "${text}"`));

testRule(unfilledPlaceholder, {
  "marks each kind of parameter": together(
    ...["«?», ?", "1, «:level»", "«@level»", "«%s»"].map((each) => query(`INSERT INTO t VALUES (${each})`)),
  ),
  "marks one in a call, or after LIMIT": together(query("CALL save(«$1»)"), query("SELECT a FROM t limit «$1»")),
  "takes the variables of a call": query("CALL count_rows(@total)"),
  "takes text, casts, operators and comments": query("SELECT '($1)', a::int, b ? 'k', (c ?| d) FROM t -- = $1"),
  "takes SQL that declares its own": query("DECLARE @n INT = 1; INSERT INTO t VALUES (@n)"),
  "marks a message under a timer": query("SELECT '«{topic.2}»', '{timestamp}'", "EVERY 1 HOUR"),
  "takes it if an action triggers the event": together(
    query("SELECT '{payload}'", "EVERY 1 HOUR"),
    action("A", "START", 'TRIGGER "Plant" TO 1 FOR "Save"'),
  ),
  "marks a key without json": { text: query("SELECT '«{payload.level}»'"), help: "{payload.json.level}" },
  "marks the placeholders of other tools": together(
    ...["{{payload.json.a}}", "${payload.json.a}", "{topic[1]}", "{msg.a}"].map((each) => query(`SELECT '«${each}»'`)),
  ),
  "marks a shell variable": {
    text: route("MYSQL", block("SQL_CONFIG", 'SERVER "«${DB_HOST}»"')),
    help: "{env.DB_HOST}",
  },
  "takes a price, and a placeholder that ends an object": route(
    "EMAIL",
    block("EVENT E", 'SOURCE_TOPIC "a"', 'SUBJECT "Costs ${payload.json.a} {b: {value.json}}"'),
  ),
});
