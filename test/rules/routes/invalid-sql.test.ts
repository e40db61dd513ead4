import invalidSql from "../../../rules/routes/invalid-sql.js";
import { block, route, together } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const query = (text: string, key = "QUERY") => route("POSTGRESQL", block("EVENT Save", `${key} "${text}"`));
const wrong = (text: string, message: string) => ({ text: query(text, "«QUERY»"), message });

testRule(invalidSql, {
  "marks an open bracket": wrong("INSERT INTO t VALUES (now()", "brackets"),
  "marks a date outside quotes": wrong("INSERT INTO t VALUES ({timestamp})", "only in quotes"),
  "counts the values": wrong("INSERT INTO t (a, b, c) VALUES ('1,2', f(1, 2))", "3 columns, and gives 2 values"),
  "takes several rows, arrays and comments": query(
    "INSERT INTO t (a, b) VALUES ('it''s (', ARRAY[1, 2]), (1, 2) -- it's",
  ),
  "takes a placeholder that may be a list": query("INSERT INTO t (a, b) VALUES ({payload})"),
  "takes the strings of other dialects": together(query("SELECT $$it's$$"), query(String.raw`SELECT 'it\\'s'`)),
});
