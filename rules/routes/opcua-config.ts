import { lot } from "../../src/base/dedent.js";
import { asCode, listed } from "../../src/base/text.js";
import { missingKeysOf } from "../../src/project/routes/missing-keys.js";
import { blocksOfType } from "../../src/project/routes/route-types.js";
import { settingOf, textOf } from "../../src/syntax/tree/settings.js";
import type { Block, Route } from "../../src/syntax/tree/tree.js";
import { defineRule, type Finding } from "../define-rule.js";
import { isSwitchedOn, numberOrZero, routesOfType } from "../queries/route-blocks.js";
import { valueProblemsOf } from "../queries/routes/setting-values.js";

export default defineRule({
  id: "opcua-config",
  severity: "error",
  summary: "The settings in `OPCUA_CONFIG` are incomplete, out of range or at odds with each other.",
  why: "The route cannot connect, or connects with less security than it seems to ask for. Security takes all three of `USE_SECURITY`, `SECURITY_POLICY` and `MESSAGE_SECURITY`.",
  needsContext: true,
  examples: { bad: routeWithMode(3), good: routeWithMode(2) },
  check({ definitions, report }) {
    for (const route of routesOfType(definitions, "OPCUA")) {
      for (const config of blocksOfType(route, "OPCUA_CONFIG")) {
        [
          ...schemaFindings(route, config),
          wrongScheme(config),
          unusedPassword(config),
          partialSecurity(config),
        ].forEach((finding) => {
          if (finding) report(finding);
        });
      }
    }
  },
});

const WRITE_ENDPOINT = 'Write `WITH ENDPOINT_URL "opc.tcp://host:4840"`.';

function schemaFindings(route: Route, config: Block): Finding[] {
  const findings = valueProblemsOf(route).flatMap(({ block, finding, isOutOfRange }) =>
    block === config && isOutOfRange && finding ? finding : [],
  );
  const keys = missingKeysOf(route, config);
  if (keys.includes("ENDPOINT_URL"))
    findings.push({ span: config.type.span, message: "`OPCUA_CONFIG` has no `ENDPOINT_URL`.", help: WRITE_ENDPOINT });
  const [login, mode] = [keys.filter((key) => key !== "ENDPOINT_URL"), settingOf(config, "AUTH_MODE")];
  if (mode && login.length > 0) {
    const help = "Add what is missing, or use `AUTH_MODE 0` to connect anonymously.";
    findings.push({
      span: mode.span,
      message: `\`AUTH_MODE 1\` logs in as a user, but there is no ${listed(asCode(login), "or")}.`,
      help,
    });
  }
  return findings;
}

function wrongScheme(config: Block): Finding | undefined {
  const value = settingOf(config, "ENDPOINT_URL")?.value;
  const url = textOf(value);
  if (!value || url === undefined || /^(?:opc\.tcp:\/\/|\{(?:env|secret)\.)/i.test(url)) return undefined;
  const [scheme] = /^(?:opc\.https|opc\.wss|https):\/\//i.exec(url) ?? [];
  if (scheme === undefined)
    return { span: value.span, message: "An OPC UA endpoint starts with `opc.tcp://`.", help: WRITE_ENDPOINT };
  return {
    span: value.span,
    message: `The broker is not known to connect over \`${scheme}\`.`,
    help: WRITE_ENDPOINT,
    severity: "warning",
  };
}

function unusedPassword(config: Block): Finding | undefined {
  const password = settingOf(config, "PASSWORD");
  if (!password || textOf(password.value) === "" || numberOrZero(config, "AUTH_MODE") !== 0) return undefined;
  const help = "Set `AUTH_MODE 1` to log in with it.";
  return {
    span: password.key.span,
    message: "The route connects anonymously, so this password is not used.",
    help,
    severity: "warning",
  };
}

function partialSecurity(config: Block): Finding | undefined {
  const [isSecured, policy] = [isSwitchedOn(config, "USE_SECURITY"), numberOrZero(config, "SECURITY_POLICY") ?? 0];
  const unset = ["SECURITY_POLICY", "MESSAGE_SECURITY"].filter((key) => numberOrZero(config, key) === 0);
  const at = (key: string, message: string, help: string): Finding => ({
    span: (settingOf(config, key) ?? config).span,
    message,
    help,
    severity: "warning",
  });
  if (isSecured && unset.length > 0) {
    const message = `\`USE_SECURITY\` is on, but ${listed(asCode(unset))} ${unset.length > 1 ? "are" : "is"} 0, which means none.`;
    return at(
      "USE_SECURITY",
      message,
      "Set `SECURITY_POLICY 3` and `MESSAGE_SECURITY 2`, or what `lot opcua probe` suggests.",
    );
  }
  if (isSecured !== false || policy < 1 || policy > 5) return undefined;
  return at("SECURITY_POLICY", "A policy is set, but `USE_SECURITY` is off.", "Set `USE_SECURITY true`.");
}

function routeWithMode(mode: number): string {
  return lot`
    DEFINE ROUTE KilnServer WITH TYPE OPCUA
        ADD OPCUA_CONFIG
            WITH ENDPOINT_URL "opc.tcp://kiln.example:4840"
            WITH USE_SECURITY true
            WITH SECURITY_POLICY 3
            WITH MESSAGE_SECURITY ${mode}`;
}
