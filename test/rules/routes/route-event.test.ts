import routeEvent from "../../../rules/routes/route-event.js";
import { action, block, route, together } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const event = (name: string, ...settings: string[]) => route("POSTGRESQL", block(`EVENT ${name}`, ...settings));
const firing = (name: string) => action("Fire", "START", 'SET "e" WITH "Save"', `TRIGGER "Plant" TO 1 FOR ${name}`);

testRule(routeEvent, {
  "is an error for a timer without a destination": {
    text: event("«Count»", "EVERY 1 HOUR", 'QUERY "SELECT 1 FROM t"'),
    severity: "error",
  },
  "softens an event that nothing starts": { text: together(event("«Save»"), firing('"Other"')), severity: "warning" },
  "takes one that a TRIGGER names": together(event("Save"), firing("Save")),
  "takes one that a computed TRIGGER may name": together(event("Save"), firing("{e}")),
  "takes one that a broken definition names": {
    text: event("Save"),
    files: { "b.lot": 'DEFINE ACTION Fire\nON START\n    TRIGGER "Plant" TO 1 FOR "Save"' },
  },
  "takes one without the whole project": { text: event("Save"), extent: "fragment" },
  "softens rows that go nowhere": {
    text: event("«List»", 'SOURCE_TOPIC "a"', 'QUERY " select a from t"'),
    severity: "warning",
  },
  "takes a SELECT that is run for its effect": together(
    event("A", 'SOURCE_TOPIC "a"', 'QUERY "SELECT purge()"'),
    event("B", 'SOURCE_TOPIC "a"', 'QUERY "SELECT a INTO b FROM t"'),
  ),
  "leaves other route types alone": route("REST_API", block("EVENT Hook", 'METHOD "POST"')),
  "does not take a FROM in brackets or quotes for the query's own": together(
    event("A", 'SOURCE_TOPIC "a"', 'QUERY "SELECT archive(EXTRACT(EPOCH FROM now()))"'),
    event("B", 'SOURCE_TOPIC "a"', `QUERY "SELECT 'from a timer'"`),
  ),
});
