import sqlInjection from "../../../rules/security/sql-injection.js";
import { block, onBroker, route } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const query = (text: string, topic = "kiln/+/data", type = "MSSQL") =>
  route(type, block("EVENT Save", `SOURCE_TOPIC "${topic}"`, `QUERY "${text}"`));

testRule(sqlInjection, {
  "reports the whole payload even in quotes, once": query("VALUES ('«{value.json}»', '{payload}')"),
  "reports a field after the quotes have closed": {
    text: query("VALUES ('it''s', «{payload.csv.0}»)"),
    help: "CAST('{payload.csv.0}'",
  },
  "reports a level that the publisher chooses": query("VALUES ('{topic.1}', '«{topic.2}»')"),
  "reports a level under #": query("VALUES ('«{topic.4}»')", "kiln/#"),
  "reports the topic of a filter": query("VALUES ('«{topic}»')"),
  "stays on the QUERY line of a long query": route(
    "MYSQL",
    block("EVENT Save", '«QUERY» "INSERT INTO t\nVALUES ({payload})"'),
  ),
  "takes a fixed topic": query("VALUES ('{topic}', '{topic.2}')", "kiln/a/data"),
  "takes quoted fields and other placeholders": query(
    "VALUES ('{payload.json.a.b}', {timestamp.unix}, {env.SITE}, {peak}, '{topic.0}')",
  ),
  "leaves other databases alone": query("CLEAN:{data: {value.json}}", "a", "MONGODB"),
  "is silent from 2.22.7": onBroker("2.22.7", query("VALUES ({payload})")),
  "reports on 2.22.0, of which it is not known": onBroker("2.22.0", query("VALUES («{payload}»)")),
  "does not count an apostrophe in a comment": query(
    "-- the kiln's row\nVALUES /* it's hot */ ('{payload.json.a}', '--', '{payload.json.b}')",
  ),
  "reports a field after such a comment": query("/* it's hot */ VALUES («{payload.json.a}»)"),
});
