// Security modes, logins and trust, against a server that allows nothing by default.
import { X509Certificate } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "@jest/globals";
import { lot } from "../../src/base/dedent.js";
import { factsOfCertificate } from "../../src/opcua/client/security/certificate.js";
import { createIdentity, ownIdentity } from "../../src/opcua/client/security/identity.js";
import { readNodes } from "../../src/opcua/client/nodes/listing.js";
import { readAttribute } from "../../src/opcua/client/services/read.js";
import { makeFolder } from "../support/folder.js";
import { failureOf, ua, usePlc } from "./support/plc.js";
import { KEY, startInTerminal, slowTestInTerminal } from "./support/pseudo-terminal.js";
import { slowTest } from "../support/slow-test.js";
import { sampleOf } from "../support/sample.js";

const { None, Basic256, Basic256Sha256, Aes128_Sha256_RsaOaep, Aes256_Sha256_RsaPss } = ua.SecurityPolicy;
const PASSWORD = "s3cret-ü";

const plc = usePlc(
  {
    allowAnonymous: false,
    securityPolicies: [None, Basic256, Basic256Sha256, Aes128_Sha256_RsaOaep, Aes256_Sha256_RsaPss],
    userManager: { isValidUser: (name, password) => name === "operator" && password === PASSWORD },
  },
  (space) =>
    space.getOwnNamespace().addVariable({
      organizedBy: space.rootFolder.objects,
      browseName: "Speed",
      nodeId: "s=Speed",
      dataType: "Int32",
      value: { dataType: "Int32", value: 42 },
    }),
);

const LOGIN = { username: "operator", password: async () => PASSWORD };
const env = { LOT_OPCUA_PASSWORD: PASSWORD };
const other = join(makeFolder(), "other");
const OTHER = { certificate: join(other, "certificate.der"), key: join(other, "key.pem") };
let thumbprint = "";

const speed = (more = {}) =>
  plc.session(async (session) => (await readNodes(session, ["Speed"]))[0].variable.reading.value, {
    ...LOGIN,
    ...more,
  });
const offering = (change) => (response) => response.endpoints && (response.endpoints = change(response.endpoints));
const inClear = (endpoints) =>
  endpoints.map((each) => (each.userIdentityTokens.forEach((token) => (token.securityPolicyUri = None)), each));
const serversFolder = () => join(plc.env.XDG_CONFIG_HOME, "lot", "opcua", "servers");

beforeAll(async () => {
  thumbprint = new X509Certificate(plc.server.getCertificate()).fingerprint.replaceAll(":", "");
  await createIdentity(other, "urn:example:another-laptop");
});

// These tests run in order, as one first contact does.

slowTest("probe lists the endpoints where no session can be made, and names the flag to add", async () => {
  const { code, stdout, stderr } = await plc.lot("probe");
  expect(code).toBe(3);
  expect(stdout).toMatch(/Aes256_Sha256_RsaPss +SignAndEncrypt +username, certificate/);
  expect(stdout).toContain(thumbprint);
  expect(stdout).not.toContain("OPCUA_CONFIG");
  expect(stdout).not.toContain("lot picks");
  expect(stderr).toContain("takes no anonymous login");
  expect(stderr).toContain("hint: Connect with --username NAME or --user-cert FILE --user-key FILE.");
});

test("keeps one backdated certificate, with a private key that only its owner reads", async () => {
  const { path, facts } = await ownIdentity();
  expect(facts.validFrom < "1971").toBe(true);
  expect((await ownIdentity()).facts.sha1).toBe(facts.sha1);
  expect(factsOfCertificate(readFileSync(path)).sha1).toBe(facts.sha1);
  if (process.platform !== "win32") expect(statSync(join(path, "..", "key.pem")).mode & 0o777).toBe(0o600);
});

test("sends nothing to a server whose certificate is unknown, or is not the one given", async () => {
  const { code, stderr } = await plc.lot("read", ["Speed", "--username", "operator"], { env });
  expect(code).toBe(3);
  expect(stderr).toContain(`add --trust ${thumbprint}.`);
  expect((await failureOf(speed({ trust: "AB".repeat(20) }))).message).toContain("not the one given with --trust");
  expect((await failureOf(speed({ trust: thumbprint.slice(0, 8) }))).kind).toBe("usage");
  expect((await failureOf(speed({ confirmTrust: async () => false }))).message).toContain("not trusted yet");
  // Without security the password is still encrypted to that certificate.
  expect((await failureOf(speed({ mode: "None" }))).message).toContain("not trusted yet");
  expect(plc.sent("CreateSession")).toEqual([]);
  expect(existsSync(serversFolder())).toBe(false);
});

test("says where our certificate is when the server refuses it, names a wrong clock, and tries nothing weaker", async () => {
  plc.onResponse = (response) =>
    response.endpoints &&
    Object.defineProperty(response.responseHeader, "timestamp", { get: () => new Date("2012-01-01"), set() {} });
  const { message, hint } = await failureOf(speed({ trust: thumbprint.toLowerCase().replace(/..(?!$)/g, "$&:") }));
  const { path, facts } = await ownIdentity();
  expect(message).toMatch(/refused our certificate \(Bad\w+\)\. The server's clock is \d+ years behind/);
  for (const fact of [path, facts.subject, facts.sha1]) expect(hint).toContain(fact);
  expect(plc.sent("CreateSession")).toEqual([]);
  await plc.server.serverCertificateManager.trustCertificate(readFileSync(path));
});

test("picks the strongest endpoint once both sides trust, and maps it with secrets and the route's own numbers", async () => {
  const cwd = makeFolder();
  const { code, stderr } = await plc.lot("map", ["--username", "operator", "--name", "Press", "-o", "press.lot"], {
    env,
    cwd,
  });
  expect(code).toBe(0);
  const text = readFileSync(join(cwd, "press.lot"), "utf8");
  expect(text.match(/WITH (?:AUTH|USE|PASS|SEC|MESS).*/g)).toEqual([
    "WITH AUTH_MODE 1",
    'WITH USERNAME GET SECRET "PRESS_USERNAME"',
    'WITH PASSWORD GET SECRET "PRESS_PASSWORD"',
    "WITH USE_SECURITY true",
    "WITH SECURITY_POLICY 5",
    "WITH MESSAGE_SECURITY 2",
  ]);
  expect(stderr).toContain("`lot secret set PRESS_PASSWORD`");
  expect(stderr).toContain("On the PLC, trust the broker's certificate");
  expect(text + stderr).not.toContain(PASSWORD);
  expect(await plc.run(["opcua", "check", "--username", "operator"], { env, cwd })).toMatchObject({ code: 0 });
});

slowTest("check gives a server its route's own password, and the user's only together with --username", async () => {
  const cwd = makeFolder({
    "press.lot": lot`
      DEFINE ROUTE Press WITH TYPE OPCUA
          ADD OPCUA_CONFIG
              WITH ENDPOINT_URL "${plc.url}"
              WITH AUTH_MODE 1
              WITH USERNAME "operator"
              WITH PASSWORD "${PASSWORD}"`,
  });
  const options = { cwd, env: { LOT_OPCUA_PASSWORD: "that of another PLC" } };
  expect(await plc.run(["opcua", "check"], options)).toMatchObject({ code: 0 });
  expect(await plc.run(["opcua", "check", "--username", "operator"], options)).toMatchObject({
    code: 3,
    stderr: expect.stringContaining("refused the login"),
  });
});

test.each(
  sampleOf(
    [
      ["None", "None"],
      ["Basic256Sha256", "Sign"],
      ["Basic256Sha256", "SignAndEncrypt"],
    ],
    3,
  ),
)("reads through the binary with %s and %s", async (policy, mode) => {
  const seen = [];
  const listen = (_, channel) =>
    seen.push([channel.securityPolicy.split("#")[1], ua.MessageSecurityMode[channel.securityMode]]);
  plc.server.on("request", listen);
  const outcome = await plc.lot(
    "read",
    ["Speed", "--username", "operator", "--policy", policy.toLowerCase(), "--mode", mode],
    { env },
  );
  plc.server.off("request", listen);
  expect(outcome).toEqual({ code: 0, stdout: "Objects/Speed  42  Int32  rw  ns=1;s=Speed\n", stderr: "" });
  expect(seen.at(-1)).toEqual([policy, mode]);
});

test.each(["Basic256", "Aes128_Sha256_RsaOaep", "Aes256_Sha256_RsaPss"])("reads with %s", async (policy) => {
  expect(await speed({ policy })).toBe(42);
});

test("goes on after an encrypted reply of several chunks is aborted", async () => {
  plc.onResponse = ({ results }, { nodesToRead }) => {
    if (nodesToRead?.[0].nodeId.value !== 2254) return;
    plc.largestReply = 100_000;
    results[0] = new ua.DataValue({ value: { dataType: "ByteString", value: Buffer.alloc(1_500_000) } });
  };
  const results = await plc.session((session) => readAttribute(session, ["i=2254", "ns=1;s=Speed"], "Value"), LOGIN);
  expect(results.map(({ statusCode, value }) => [statusCode.name, value.value])).toEqual([
    ["BadResponseTooLarge", null],
    ["Good", 42],
  ]);
});

slowTest("tells a refused login from a missing password", async () => {
  expect(await failureOf(speed({ password: async () => "wrong" }))).toMatchObject({
    kind: "unreachable",
    message: expect.stringContaining("refused the login for user `operator`"),
  });
  expect(await plc.lot("read", ["Speed", "--username", "operator"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("Set LOT_OPCUA_PASSWORD"),
  });
});

test("warns before a password goes in clear", async () => {
  plc.onResponse = offering(inClear);
  const steps = [];
  await speed({
    mode: "Sign",
    warn: (text) => steps.push(text),
    password: async () => (steps.push("asked"), "x"),
  }).catch(() => {});
  expect(steps).toEqual([expect.stringContaining("the password is sent in clear"), "asked"]);
});

slowTest("logs in by certificate once the server knows it", async () => {
  const login = { username: undefined, userCert: OTHER.certificate, userKey: OTHER.key };
  expect((await failureOf(speed(login))).message).toContain("refused the login by certificate");
  await plc.server.userCertificateManager.trustCertificate(readFileSync(OTHER.certificate));
  expect(await plc.lot("read", ["Speed", "--user-cert", OTHER.certificate, "--user-key", OTHER.key])).toMatchObject({
    code: 0,
  });
  expect(plc.sent("ActivateSession").at(-1).userIdentityToken.schema.name).toBe("X509IdentityToken");
});

test("takes the application URI from the certificate in use, and refuses a key that is not its own", async () => {
  await plc.server.serverCertificateManager.trustCertificate(readFileSync(OTHER.certificate));
  expect(await speed({ cert: OTHER.certificate, key: OTHER.key })).toBe(42);
  expect(plc.sent("CreateSession")[0].clientDescription.applicationUri).toBe("urn:example:another-laptop");
  expect((await failureOf(speed({ cert: (await ownIdentity()).path, key: OTHER.key }))).message).toContain(
    "is not the key of",
  );
  expect((await failureOf(speed({ cert: OTHER.key, key: OTHER.key }))).message).toContain("is not a certificate");
});

test("refuses a changed certificate without asking", async () => {
  plc.onResponse = offering((all) =>
    all.map((endpoint) => Object.assign(endpoint, { serverCertificate: readFileSync(OTHER.certificate) })),
  );
  expect((await failureOf(speed({ confirmTrust: async () => true }))).message).toContain(
    `has changed: it was ${thumbprint}`,
  );
  expect(plc.sent("CreateSession")).toEqual([]);
});

test("refuses a server that was secured and now offers no security, unless asked", async () => {
  plc.onResponse = offering((all) => all.filter(({ securityPolicyUri }) => securityPolicyUri === None));
  expect((await failureOf(speed())).hint).toContain("--mode None");
  expect(await speed({ mode: "None" })).toBe(42);
});

test("sends no password in clear to a server that took it encrypted before", async () => {
  process.env.XDG_CONFIG_HOME = makeFolder();
  const unsecured = (all) => all.filter(({ securityPolicyUri }) => securityPolicyUri === None);
  plc.onResponse = offering(unsecured);
  expect(await speed({ trust: thumbprint })).toBe(42);
  plc.onResponse = offering((all) => inClear(unsecured(all)));
  expect((await failureOf(speed())).message).toContain("now asks for the password in clear");
  expect(plc.sent("CreateSession")).toHaveLength(1);
});

test("says why Basic128Rsa15 cannot work where nothing else is offered", async () => {
  plc.onResponse = offering((all) => [
    Object.assign(all.at(-1), { securityPolicyUri: ua.SecurityPolicy.Basic128Rsa15 }),
  ]);
  expect((await failureOf(speed())).message).toContain("Basic128Rsa15 needs an RSA padding that Node has disabled");
});

test("refuses a trust file of a newer format", async () => {
  const path = join(serversFolder(), readdirSync(serversFolder())[0]);
  const text = readFileSync(path, "utf8");
  writeFileSync(path, '{"format": 2}');
  expect((await failureOf(speed())).message).toContain("written by a newer lot");
  writeFileSync(path, text);
});

slowTestInTerminal("asks a person about the certificate, then for the password", async () => {
  const args = [
    "opcua",
    "read",
    plc.url,
    "Speed",
    "--username",
    "operator",
    "--cert",
    OTHER.certificate,
    "--key",
    OTHER.key,
  ];
  const lot = startInTerminal(args, { env: { XDG_CONFIG_HOME: makeFolder() } });
  expect(await lot.waitFor(/Trust it from now on\? \(y\/N\)/)).toContain(thumbprint);
  lot.type("y", KEY.enter);
  await lot.waitFor(/Password for operator/);
  lot.type(PASSWORD, KEY.enter);
  expect(await lot.ended).toBe(0);
  expect(lot.screen()).toMatch(/Objects\/Speed +42/);
  expect(lot.screen()).not.toContain(PASSWORD);
});
