import templatePath from "../../../rules/routes/template-path.js";
import { block, route, together } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const mail = (line: string) => route("EMAIL", block("EVENT Send", line));

testRule(templatePath, {
  "marks markup": mail('«TEMPLATE_PATH» "<b>{payload}</b>"'),
  "marks a few words": mail('«TEMPLATE_PATH» "Level: {payload.json.level}"'),
  "takes paths": together(
    ...["alert", "my mails/alert.html", "/my mails/{topic.2}"].map((each) => mail(`TEMPLATE_PATH "${each}"`)),
  ),
});
