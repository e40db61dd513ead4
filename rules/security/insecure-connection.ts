import { lot } from "../../src/base/dedent.js";
import { routeTypeOf } from "../../src/project/routes/route-types.js";
import { booleanOf, numberOf, settingOf, textOf } from "../../src/syntax/tree/settings.js";
import type { Block, Route } from "../../src/syntax/tree/tree.js";
import { defineRule, type Finding } from "../define-rule.js";
import { ofKind } from "../queries/nodes.js";
import { isSwitchedOn } from "../queries/route-blocks.js";

const TRUSTS_ANYONE = new Set([
  "AUTO_ACCEPT_UNTRUSTED_CERTIFICATES",
  "ALLOW_UNTRUSTED_CERTS",
  "IGNORE_CERT_ERRORS",
  "TRUST_SERVER_CERTIFICATE",
]);
const HOST_KEYS = [
  "ENDPOINT_URL",
  "BROKER_ADDRESS",
  "SERVER",
  "HOST",
  "IP",
  "BASE_URL",
  "BASE_ADDRESS",
  "CONNECTION_STRING",
];
const LOOPBACK =
  /^(?:[\w.+]+:\/\/(?:[^/]*@)?|(?:.*;)?\s*(?:server|host)=)?(?:localhost|127(?:\.\d{1,3}){3}|\[::1\]|::1$)(?:$|[:/;,\\])(?![^/]*@)/i;
const DEPRECATED_POLICIES = new Map([
  [1, "Basic128Rsa15"],
  [2, "Basic256"],
]);

export default defineRule({
  id: "insecure-connection",
  severity: "warning",
  summary: "A route trusts any certificate, sends a password without encryption, or uses a deprecated security policy.",
  why: "Anyone on the network path can then pose as the server or read the login. A connection to this machine is not reported.",
  needsContext: true,
  examples: {
    bad: routeWith("AUTO_ACCEPT_UNTRUSTED_CERTIFICATES true"),
    good: routeWith("AUTO_ACCEPT_UNTRUSTED_CERTIFICATES false"),
  },
  check({ definitions, report }) {
    for (const route of ofKind(definitions, "route")) {
      for (const block of route.blocks) {
        const findings = findingsIn(route, block);
        if (findings.length > 0 && !isLocal(block)) findings.forEach(report);
      }
    }
  },
});

function findingsIn(route: Route, block: Block): Finding[] {
  const findings = block.settings
    .filter(({ key, value }) => TRUSTS_ANYONE.has(key.text) && booleanOf(value) === true)
    .map(({ key, span }): Finding => ({
      span,
      message: `With \`${key.text}\`, \`${route.name.text}\` takes any certificate, so anyone can pose as the server.`,
      help: "Have the broker trust the server's own certificate, and remove this setting.",
    }));
  const [password, encryptionKey] = [settingOf(block, "PASSWORD"), encryptionKeyOf(route, block)];
  if (password && textOf(password.value) !== "" && encryptionKey && isSwitchedOn(block, encryptionKey) === false) {
    findings.push({
      span: password.key.span,
      message: `\`${route.name.text}\` sends a password over a connection that is not encrypted.`,
      help: `Add \`WITH ${encryptionKey} true\`${encryptionKey === "USE_TLS" ? "" : ", with `SECURITY_POLICY 3` and `MESSAGE_SECURITY 2`"}.`,
    });
  }
  const policy = settingOf(block, "SECURITY_POLICY");
  const policyName = DEPRECATED_POLICIES.get(numberOf(policy?.value) ?? 0);
  if (policy && policyName) {
    findings.push({
      span: policy.span,
      message: `The OPC Foundation has deprecated the policy ${policyName}.`,
      help: "Use 3 (Basic256Sha256), 4 or 5. `lot opcua probe` shows what the server offers.",
    });
  }
  return findings;
}

function encryptionKeyOf(route: Route, block: Block): string | undefined {
  const type = routeTypeOf(route);
  if (!type?.configBlocks.includes(block.type.text)) return undefined;
  return type.name === "OPCUA" ? "USE_SECURITY" : type.family === "bridge" ? "USE_TLS" : undefined;
}

function isLocal(block: Block): boolean {
  return (
    textOf(settingOf(block, "BROKER")?.value) === "SELF" ||
    LOOPBACK.test(textOf(settingOf(block, ...HOST_KEYS)?.value) ?? "")
  );
}

function routeWith(setting: string): string {
  return lot`
    DEFINE ROUTE KilnServer WITH TYPE OPCUA
        ADD OPCUA_CONFIG
            WITH ENDPOINT_URL "opc.tcp://kiln.example:4840"
            WITH ${setting}`;
}
