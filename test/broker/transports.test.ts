import "reflect-metadata";
import { KeyObject, webcrypto } from "node:crypto";
import { once } from "node:events";
import * as http from "node:http";
import * as https from "node:https";
import * as net from "node:net";
import * as tls from "node:tls";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "@jest/globals";
import * as x509 from "@peculiar/x509";
import { createWebSocketStream, WebSocketServer } from "ws";
import { startSandbox, type Sandbox } from "../../src/sandbox/sandbox.js";
import { action } from "../deploy/support/definitions.js";
import { lotIn } from "../deploy/support/in-process.js";
import { makeFolder, writeFiles } from "../support/folder.js";
import { runLot } from "../support/run-lot.js";

const folder = makeFolder({ "a.lot": action("Ping").source, "not.pem": "hello" });
const ports: Record<string, number> = {};
const servers: net.Server[] = [];
let sandbox: Sandbox;

async function certify(name: string, issuer?: { name: string; key: CryptoKey }, host = "127.0.0.1", days = 1) {
  const algorithm = { name: "ECDSA", namedCurve: "P-256", hash: "SHA-256" };
  const keys = await webcrypto.subtle.generateKey(algorithm, true, ["sign", "verify"]);
  const certificate = await x509.X509CertificateGenerator.create(
    {
      subject: `CN=${name}`,
      issuer: `CN=${issuer?.name ?? name}`,
      notBefore: new Date(Date.now() - 5 * 86_400_000),
      notAfter: new Date(Date.now() + days * 86_400_000),
      signingAlgorithm: algorithm,
      publicKey: keys.publicKey,
      signingKey: issuer?.key ?? keys.privateKey,
      extensions: issuer
        ? [new x509.SubjectAlternativeNameExtension([{ type: net.isIP(host) ? "ip" : "dns", value: host }])]
        : [new x509.BasicConstraintsExtension(true, undefined, true)],
    },
    webcrypto,
  );
  const pem = {
    cert: certificate.toString("pem"),
    key: KeyObject.from(keys.privateKey).export({ type: "pkcs8", format: "pem" }),
  };
  writeFiles(folder, { [`${name}.pem`]: pem.cert, [`${name}.key`]: pem.key });
  return { name, key: keys.privateKey, pem };
}

async function listen(name: string, server: net.Server) {
  servers.push(server);
  await once(server.listen(0, "127.0.0.1"), "listening");
  ports[name] = (server.address() as net.AddressInfo).port;
}

function withWebSocket(server: http.Server) {
  new WebSocketServer({ server, path: "/mqtt" }).on("connection", (socket) =>
    sandbox.handle(createWebSocketStream(socket)),
  );
  return server;
}

beforeAll(async () => {
  sandbox = await startSandbox({ logins: { ci: "right-password" } });
  const ca = await certify("ca");
  const { pem } = await certify("server", ca);
  await certify("client", ca);
  await certify("stranger", await certify("other-ca"));
  const secure = (options: tls.TlsOptions) => tls.createServer(options, (socket) => sandbox.handle(socket));
  ports.plain = sandbox.port;
  await listen("tls", secure(pem));
  await listen("mutual", secure({ ...pem, ca: ca.pem.cert, requestCert: true }));
  await listen("misnamed", secure((await certify("misnamed", ca, "depot.example")).pem));
  await listen("expired", secure((await certify("expired", ca, "127.0.0.1", -1)).pem));
  await listen("ws", withWebSocket(http.createServer()));
  await listen("wss", withWebSocket(https.createServer(pem)));
  await listen(
    "mute",
    net.createServer((socket) => socket.on("error", () => {}).resume()),
  );
  await listen("closed", net.createServer());
  servers.at(-1)?.close();
});

afterAll(async () => {
  await sandbox.close();
  for (const server of servers) server.close();
});

const urlOf = (template: string, login = "") =>
  template.replace(/\/\/(\w+)/, (_, name) => `//${login}127.0.0.1:${ports[name]}`);
const filesIn = (flags: string) =>
  flags
    .split(" ")
    .filter(Boolean)
    .map((word) => (word.includes(".") ? join(folder, word) : word));

test.each([
  ["mqtts://tls", "--ca ca.pem"],
  ["mqtts://mutual", "--ca ca.pem --cert client.pem --key client.key"],
  ["ws://ws/mqtt", ""],
  ["wss://wss/mqtt", "--ca ca.pem"],
])("deploys over %s, and the process ends", async (url, flags) => {
  sandbox.broker.store.delete("action", "Ping");
  const words = [
    "deploy",
    "--yes",
    "--no-lint",
    "--settle",
    "2s",
    "--broker",
    urlOf(url),
    "--username",
    "ci",
    ...filesIn(flags),
  ];
  expect(await runLot(words, { cwd: folder, env: { LOT_PASSWORD: "right-password" } })).toMatchObject({ code: 0 });
  expect(Object.keys(sandbox.broker.sources())).toEqual(["action/Ping"]);
});

test.each([
  ["mqtts://tls", "", 3, /certificate that does not verify.*\n.*--ca/],
  ["wss://wss/mqtt", "--ca other-ca.pem", 3, /certificate that does not verify/],
  ["mqtts://misnamed", "--ca ca.pem", 3, /certificate for another name/],
  ["mqtts://expired", "--ca ca.pem", 3, /certificate has expired/],
  ["mqtts://mutual", "--ca ca.pem", 3, /client certificate/],
  ["mqtts://mutual", "--ca ca.pem --cert stranger.pem --key stranger.key", 3, /client certificate/],
  ["mqtts://mutual", "--ca ca.pem --cert client.pem --key stranger.key", 2, /not a certificate and its key/],
  ["mqtts://tls", "--ca not.pem", 2, /not a PEM file/],
  ["mqtts://tls", "--ca missing.pem", 2, /no such file/],
  ["mqtt://tls", "", 3, /mqtts:\/\//],
  ["ws://ws/other", "", 3, /400.*\n.*\/mqtt/],
  ["mqtt://plain", "", 3, /refused the login for user `ci`/],
  ["mqtt://closed", "", 3, /connection was refused/],
  ["mqtt://mute", "--timeout 50ms", 3, /no answer within 50ms/],
])("%s with `%s` is refused with its cause", async (url, flags, code, cause) => {
  const outcome = await lotIn(folder, ["status", "--broker", urlOf(url, "ci:wrong-password@"), ...filesIn(flags)]);
  expect(outcome).toMatchObject({ code, stderr: expect.stringMatching(cause) });
  expect(outcome.all).not.toContain("wrong-password");
});
