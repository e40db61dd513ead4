import insecureConnection from "../../../rules/security/insecure-connection.js";
import { block, route } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const opcua = (host: string, ...settings: string[]) =>
  route("OPCUA", block("OPCUA_CONFIG", `ENDPOINT_URL "opc.tcp://${host}:4840"`, ...settings));
const side = (...settings: string[]) => route("MQTT_BRIDGE", block("DESTINATION_CONFIG", ...settings));

testRule(insecureConnection, {
  "reads a quoted switch": route(
    "MYSQL",
    block("SQL_CONFIG", 'SERVER GET ENV "DB"', '«WITH TRUST_SERVER_CERTIFICATE "TRUE"»'),
  ),
  "reports a password without security": opcua("kiln", '«PASSWORD» GET SECRET "P"'),
  "reports a password without TLS": side('BROKER_ADDRESS "depot"', '«PASSWORD» GET SECRET "P"', "USE_TLS false"),
  "reports a deprecated policy": { text: opcua("kiln", "«WITH SECURITY_POLICY '2'»"), message: "Basic256" },
  "is not fooled by a host that starts like this machine": opcua(
    "localhost.example",
    "«WITH AUTO_ACCEPT_UNTRUSTED_CERTIFICATES true»",
  ),
  "takes localhost": opcua("localhost", "SECURITY_POLICY 1"),
  "takes an IPv6 loopback": opcua("[::1]", "SECURITY_POLICY 1"),
  "takes a bare loopback address": side('BROKER_ADDRESS "127.0.0.2"', "ALLOW_UNTRUSTED_CERTS true"),
  "takes this broker": side("BROKER SELF", 'PASSWORD GET SECRET "P"'),
  "takes an anonymous connection": opcua("kiln", "USE_SECURITY false"),
  "says nothing of a switch from the environment": side(
    'BROKER_ADDRESS "depot"',
    'PASSWORD GET SECRET "P"',
    'USE_TLS GET ENV "TLS"',
  ),
  "leaves the password of a database alone": route(
    "MYSQL",
    block("SQL_CONFIG", 'SERVER "db"', 'PASSWORD GET SECRET "P"'),
  ),
});
