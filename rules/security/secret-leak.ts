import { lot } from "../../src/base/dedent.js";
import { groupBy } from "../../src/base/group-by.js";
import type { Span } from "../../src/base/span.js";
import { blocksOfType } from "../../src/project/routes/route-types.js";
import { findExpressions } from "../../src/syntax/tree/find.js";
import { settingOf } from "../../src/syntax/tree/settings.js";
import type { Block, Definition, Expression, SettingValue, Statement } from "../../src/syntax/tree/tree.js";
import { childrenOf, statementsOf } from "../../src/syntax/tree/walk.js";
import { defineRule, type Finding } from "../define-rule.js";
import { routesOfType } from "../queries/route-blocks.js";

export default defineRule({
  id: "secret-leak",
  severity: "warning",
  summary:
    "A value read with `GET SECRET` is published or stored as an ordinary setting, or a secret is part of a REST endpoint.",
  why: "Every subscriber of the topic receives it, and a setting stored with `KEEP ENV` can be listed. When a request fails, broker 2.22.0 publishes its endpoint on the `DESTINATION_TOPIC`.",
  examples: { bad: actionPublishing('"using " + {token}'), good: actionPublishing("({token} != EMPTY)") },
  check({ definitions, report }) {
    for (const route of routesOfType(definitions, "REST_API"))
      blocksOfType(route, "EVENT").flatMap(secretsInEndpoint).forEach(report);
    for (const definition of definitions) {
      if (findExpressions(definition, "get-secret").length === 0) continue;
      const secrets = secretVariablesOf(definition);
      for (const { span, value, fate } of statementsOf(definition).flatMap(exposedValuesOf)) {
        const leak = sourcesOf(value).find((source) => secrets.has(source));
        if (leak === undefined) continue;
        report({
          span,
          message: leak === SECRET ? `A secret is ${fate}.` : `\`{${leak}}\` holds a secret, and is ${fate}.`,
          help: "Leave it out. A route can read it with `GET SECRET` or `{secret.NAME}`.",
        });
      }
    }
  },
});

function secretsInEndpoint(event: Block): Finding[] {
  const endpoint = settingOf(event, "ENDPOINT")?.value;
  if (!endpoint || !holdsSecret(endpoint) || !settingOf(event, "DESTINATION_TOPIC")) return [];
  // An event that nothing here starts belongs to the server, which sends no request.
  if (!settingOf(event, "SOURCE_TOPIC", "EVERY") && settingOf(event, "REPLY_TOPIC")) return [];
  return [
    {
      span: endpoint.span,
      message:
        "When this request fails, the broker publishes the endpoint on the `DESTINATION_TOPIC`, with the secret in it.",
      help: 'Send it under `WITH HEADERS`, as in `ADD "X-Api-Key" "{secret.NAME}"`.',
    },
  ];
}

function holdsSecret(value: SettingValue): boolean {
  if (value.kind === "computed") return value.parts.some(holdsSecret);
  return value.kind === "get-secret" || (value.kind === "string" && /\{secret\.\w+\}/.test(value.text));
}

/** Stands for `GET SECRET` among the names of variables, none of which has a space. */
const SECRET = "GET SECRET";

function secretVariablesOf(definition: Definition): Set<string> {
  const flows = statementsOf(definition).flatMap((statement) =>
    statement.kind === "set" ? sourcesOf(statement.value).map((from) => ({ from, to: statement.name.text })) : [],
  );
  const flowsFrom = groupBy(flows, ({ from }) => from);
  const reached = new Set([SECRET]);
  for (const name of reached) for (const { to } of flowsFrom.get(name) ?? []) reached.add(to);
  return reached;
}

/** The variables and secrets whose text may end up in a value. A test, or the name of a topic, passes none on. */
function sourcesOf(value: Expression): string[] {
  switch (value.kind) {
    case "get-secret":
      return [SECRET];
    case "variable":
      return [value.name.text];
    case "comparison":
    case "type-test":
    case "get-topic":
      return [];
    case "replace":
      return [value.replacement, value.source].flatMap(sourcesOf);
    case "conditional":
      return [...value.branches.map((branch) => branch.value), ...(value.otherwise ? [value.otherwise] : [])].flatMap(
        sourcesOf,
      );
    default:
      return childrenOf(value).flatMap(sourcesOf);
  }
}

function exposedValuesOf(statement: Statement): { span: Span; value: Expression; fate: string }[] {
  if (statement.kind === "publish-topic") return [{ ...statement, fate: "published" }];
  if (statement.kind === "keep-setting" && statement.store === "env")
    return [{ ...statement, fate: "stored as an ordinary setting" }];
  if (statement.kind !== "send-model" || statement.verb === "keep") return [];
  return statement.fields.map((field) => ({ ...field, fate: "published" }));
}

function actionPublishing(value: string): string {
  return lot`
    DEFINE ACTION ReportErpLogin
    ON START DO
        SET "token" WITH GET SECRET "ERP_TOKEN"
        PUBLISH TOPIC "system/erp/login" WITH ${value}`;
}
