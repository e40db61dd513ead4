import escapedQuote from "../../../rules/correctness/escaped-quote.js";
import { publishing } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

const JOINED = '(«"{\\"a\\":\\""») + PAYLOAD';

testRule(escapedQuote, {
  "warns of a joined string": { text: publishing(JOINED), severity: "warning" },
  "makes that an error from 2.14": {
    text: publishing(JOINED),
    settings: { brokerVersion: "2.14.0" },
    severity: "error",
  },
  "softens a string that stands alone": {
    text: publishing('«"say \\"hi\\""»'),
    settings: { brokerVersion: "2.21" },
    severity: "info",
  },
  "softens a quote in the middle": { text: publishing('«"a\\"b"» + PAYLOAD'), severity: "info" },
  "takes those on 2.14, which runs them": {
    text: publishing('"a\\"b" + PAYLOAD'),
    settings: { brokerVersion: "2.14.3" },
  },
  "is silent on 1.x": { text: publishing('"a\\"" + PAYLOAD'), settings: { brokerVersion: "1.9" } },
  "takes an escaped backslash before the end": publishing('"C:\\\\" + PAYLOAD'),
});
