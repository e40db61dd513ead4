import { lot } from "../../src/base/dedent.js";
import { memoize } from "../../src/base/memoize.js";
import { asCode, listed } from "../../src/base/text.js";
import { topicFilterOf } from "../../src/language/access/scopes.js";
import { brokerDoes } from "../../src/language/broker-versions.js";
import { originalOf } from "../../src/project/copies.js";
import { definitionsOf } from "../../src/project/lookup.js";
import type { Project } from "../../src/project/project.js";
import { isInUnreadText } from "../../src/project/unread-text.js";
import { defineRule } from "../define-rule.js";

/** The kinds at which the finding may stand, in a project without access rules. */
const HOSTS = new Set<string | undefined>(["action", "model", "route"]);

export default defineRule({
  id: "sys-unprotected",
  severity: "warning",
  summary: "No rule of the project restricts who may publish, or subscribe, to `$SYS/#`.",
  why: "The broker takes its commands there, and before 2.14.2 it does not lock those topics itself. With no `brokerVersion`, this is checked only if the project has access rules or its AGENTS.md asks for it.",
  examples: { bad: guard("Publish"), good: `${guard("Publish")}\n\n${guard("Subscribe")}` },
  check({ definitions, project, report }) {
    const locksItself = brokerDoes("have-locked-rules", project.settings.brokerVersion);
    if (locksItself || project.extent === "fragment") return;
    const { first, open } = protectionOf(project);
    const place = open.length > 0 ? definitions.find((each) => originalOf(project, each) === first) : undefined;
    if (!place) return;
    if (locksItself === undefined && place.kind !== "rule" && !project.settings.conventions?.guardsSys) return;
    const unless =
      locksItself === undefined
        ? " Brokers from 2.14.2 lock it themselves, so setting `brokerVersion` may settle this."
        : "";
    report({
      span: place.name.span,
      message: `The project has no ${listed(asCode(open), "or")} rule for \`$SYS/#\`.${unless}`,
      help: `Add a rule \`FOR ${open[0] ?? ""} TO TOPIC "$SYS/#"\` that allows only administrators.`,
    });
  },
});

const protectionOf = memoize((project: Project) => {
  const rules = definitionsOf(project, "rule").map(({ definition }) => definition);
  const isGuarded = (wanted: string): boolean =>
    isInUnreadText(project, wanted) ||
    rules.some((rule) => rule.scope.text === wanted && topicFilterOf(rule) === "$SYS/#");
  return {
    first: rules[0] ?? project.entries.find(({ definition }) => HOSTS.has(definition?.kind))?.definition,
    open: ["PublishSys", "SubscribeSys"].filter((scope) => !isGuarded(scope)),
  };
});

function guard(operation: string): string {
  return lot`
    DEFINE RULE GuardSys${operation} WITH PRIORITY 100 FOR ${operation}Sys TO TOPIC "$SYS/#"
        IF USER HAS AllowedSystemConfiguration THEN
            ALLOW
        ELSE
            DENY`;
}
