import actionVerbFirst from "../../../rules/conventions/action-verb-first.js";
import { definition, together } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

const named = (name) => definition(`DEFINE ACTION ${name}\nON START DO`, 'KEEP TOPIC "t" WITH 1');

testRule(actionVerbFirst, {
  "marks a noun": named("«OvenCheck»"),
  "takes a verb in any style": together(named("CheckOven"), named("send_report")),
  "takes more verbs": { text: named("AnnealCoil"), options: { verbs: ["Anneal"] } },
  "leaves models alone": "DEFINE MODEL OvenState",
});
