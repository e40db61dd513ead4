import opcuaConfig from "../../../rules/routes/opcua-config.js";
import { block, route, together } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const at = (url: string, ...settings: string[]) =>
  route("OPCUA", block("OPCUA_CONFIG", `ENDPOINT_URL ${url}`, ...settings));
const config = (...settings: string[]) => at('"opc.tcp://kiln:4840"', ...settings);

testRule(opcuaConfig, {
  "needs an endpoint": route("OPC_UA", block("«OPCUA_CONFIG»", "TIMEOUT 1")),
  "softens the other transports": {
    text: together(at('«"kiln:4840"»'), at('«"opc.wss://kiln"»')),
    severity: ["error", "warning"],
  },
  "reports numbers out of range, in quotes too": {
    text: config("AUTH_MODE «'3'»", "SECURITY_POLICY «6»", "MESSAGE_SECURITY «-1»"),
    message: "from 0 to 2",
    severity: "error",
  },
  "says nothing of values that are no numbers": config(
    'AUTH_MODE "UserName"',
    'PASSWORD GET SECRET "P"',
    "USE_SECURITY true",
    'SECURITY_POLICY "Basic256Sha256"',
    'MESSAGE_SECURITY GET ENV "M"',
  ),
  "names what a login lacks": {
    text: config("«WITH AUTH_MODE 1»", 'PASSWORD GET SECRET "P"'),
    message: "no `USERNAME`.",
  },
  "softens a password that is not used": { text: config('«PASSWORD» GET SECRET "P"'), severity: "warning" },
  "takes an empty one": config("AUTH_MODE 0", 'PASSWORD ""'),
  "softens security that is half set": {
    text: together(config("«WITH USE_SECURITY true»", "SECURITY_POLICY 3"), config("«WITH SECURITY_POLICY 3»")),
    severity: "warning",
  },
  "takes a policy when the switch is unknown": config('USE_SECURITY GET ENV "S"', "SECURITY_POLICY 3"),
});
