import payloadWithoutMessage from "../../../rules/correctness/payload-without-message.js";
import { actionOn } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

testRule(payloadWithoutMessage, {
  "marks each line of a timer": actionOn(
    "ON EVERY 1 SECONDS DO",
    'SET "a" WITH GET JSON "a" IN «PAYLOAD»',
    'SET "b" WITH «TOPIC POSITION 1»',
  ),
  "asks a callable for an input": { text: actionOn("DO", 'KEEP TOPIC "t" WITH «PAYLOAD» AS INT'), help: "INPUT" },
  "marks a subscription, which brings no message": actionOn('ON SUBSCRIBE "a/#" DO', 'KEEP TOPIC "t" WITH «PAYLOAD»'),
  "takes ON CHANGE": actionOn('ON CHANGE "a" DO', 'KEEP TOPIC "t" WITH PAYLOAD'),
  "takes any one of several triggers": actionOn('ON START\nON TOPIC "a" DO', 'KEEP TOPIC "t" WITH PAYLOAD'),
  "leaves strings and comments alone": actionOn("ON START DO", 'KEEP TOPIC "t" WITH "PAYLOAD" -- PAYLOAD'),
  "softens a client's word under a timer": {
    text: actionOn("ON EVERY 1 HOURS DO", 'KEEP TOPIC "t" WITH «CLIENTID»'),
    severity: "warning",
  },
  "takes it under ON CONNECT": actionOn("ON CONNECT DO", 'KEEP TOPIC "t" WITH CLIENTID'),
});
