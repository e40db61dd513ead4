import { lot } from "../../src/base/dedent.js";
import { blocksOfType } from "../../src/project/routes/route-types.js";
import { settingOf } from "../../src/syntax/tree/settings.js";
import { defineRule } from "../define-rule.js";
import { routesOfType } from "../queries/route-blocks.js";

export default defineRule({
  id: "template-path",
  severity: "warning",
  summary: "`TEMPLATE_PATH` holds the text of a mail, and not a path.",
  why: "It names a file on the broker. If there is no such file, broker 2.22 mails the raw payload, and shows no error.",
  examples: { bad: mailing("<p>The kiln is too hot.</p>"), good: mailing("templates/kiln.html") },
  check({ definitions, report }) {
    for (const event of routesOfType(definitions, "EMAIL").flatMap((route) => blocksOfType(route, "EVENT"))) {
      const setting = settingOf(event, "TEMPLATE_PATH");
      if (setting?.value.kind !== "string" || !isProse(setting.value.raw.trim())) continue;
      report({
        span: setting.key.span,
        message: "`TEMPLATE_PATH` names a file on the broker, so this text is never mailed.",
        help: 'Put the text in a file there, and write its path, such as `"templates/alert.html"`. Without the setting, the payload is the body.',
      });
    }
  },
});

/** A path may hold spaces, but then it starts at a root or ends in an extension. */
function isProse(text: string): boolean {
  if (/<[A-Za-z!/]|\n/.test(text)) return true;
  return text.includes(" ") && !/^(?:[/\\~.]|[A-Za-z]:[/\\]|\{env\.)|\.[A-Za-z]\w{1,7}$/.test(text);
}

function mailing(template: string): string {
  return lot`
    DEFINE ROUTE ShiftMail WITH TYPE EMAIL
        ADD SMTP_CONFIG
            WITH HOST "mail.example"
        ADD EVENT SendAlert
            WITH SOURCE_TOPIC "alerts/kiln"
            WITH RECIPIENT "shift@mail.example"
            WITH TEMPLATE_PATH "${template}"`;
}
