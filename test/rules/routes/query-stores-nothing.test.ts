import queryStoresNothing from "../../../rules/routes/query-stores-nothing.js";
import { block, route } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const event = (type: string, ...lines: string[]) => route(type, block("EVENT Save", 'SOURCE_TOPIC "a"', ...lines));

testRule(queryStoresNothing, {
  "marks a key below the top level": event("FILE_STORAGE", '«QUERY» "CLEAN:{table: t, filter: {data: 1}}"'),
  "marks SQL": event("MONGODB", '«QUERY» "INSERT INTO t VALUES (1)"'),
  "takes a read that has a destination": event("MONGODB", 'QUERY "CLEAN:{collection: c}"', 'DESTINATION_TOPIC "b"'),
  "takes plain JSON": event("MONGODB", `QUERY '{"collection": "c", "document": {value.json}}'`),
  "takes a query that the message brings": event("MONGODB", 'QUERY "{payload}"'),
});
