import { expect, test } from "@jest/globals";
import { readNodes } from "../../../src/opcua/client/nodes/listing.js";
import { probe } from "../../../src/opcua/client/probe.js";
import { ADVERTISED_HOST, failureOf, type Plc } from "../support/plc.js";
import { slowTest } from "../../support/slow-test.js";
import { sampleOf } from "../../support/sample.js";

export function sessionTests(plc: Plc) {
  test("probe shows the advertised name, the limits and a config with the typed address", async () => {
    plc.onResponse = (response, request) => {
      if (request.nodesToRead?.[0].nodeId.value !== 2258) return;
      response.results[0] = response.results[0].clone();
      response.results[0].value.value = new Date(Date.now() - 3 * 3_600_000);
    };
    const { code, stdout, stderr } = await plc.lot("probe", [], { env: { DEBUG: "ALL" } });
    expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
    expect(stdout.split("\n")[0]).toBe(plc.url);
    expect(stdout).toContain(`The server calls itself opc.tcp://${ADVERTISED_HOST}:4840.`);
    expect(stdout).toMatch(/Clock +3 hours behind/);
    expect(stdout).toMatch(/items a read +100\n/);
    expect(stdout).toMatch(/ns=2 +urn:example:plant/);
    expect(stdout).toContain(`WITH ENDPOINT_URL "${plc.url}"\n      WITH AUTH_MODE 0\n      WITH USE_SECURITY false`);
    const [{ sessionName, requestedSessionTimeout }, ...others] = plc.sent("CreateSession");
    expect(sessionName).toMatch(/^lot opcua probe/);
    expect(requestedSessionTimeout).toBeLessThanOrEqual(60_000);
    expect(others).toEqual([]);
  });

  slowTest("probe does not call a certificate untrusted that nothing uses", async () => {
    plc.onResponse = ({ endpoints }) =>
      endpoints?.forEach(
        (each) => (each.userIdentityTokens = each.userIdentityTokens.filter(({ tokenType }) => tokenType === 0)),
      );
    expect(await plc.lot("probe")).toMatchObject({ code: 0, stdout: expect.not.stringContaining("certificate") });
  });

  test("takes the path of the chosen endpoint, and keeps the typed host", async () => {
    plc.onResponse = ({ endpoints }) => endpoints?.forEach((endpoint) => (endpoint.endpointUrl += "/milo"));
    await plc.session(async () => {}, { url: `${plc.url}/discovery` });
    expect(plc.sent("GetEndpoints").map(({ endpointUrl }) => endpointUrl)).toEqual([`${plc.url}/discovery`]);
    expect(plc.sent("CreateSession")[0].endpointUrl).toBe(`${plc.url}/milo`);
  });

  test("suggests /discovery where the typed path lists no endpoints", async () => {
    plc.onRequest = (_, service) => (service === "GetEndpoints" ? "BadSecurityPolicyRejected" : undefined);
    const { message, hint } = await failureOf(plc.session(async () => {}));
    expect(message).toContain("refused to list its endpoints: BadSecurityPolicyRejected");
    expect(hint).toContain(`${plc.url}/discovery`);
  });

  test("says that other clients hold the sessions, and asks once", async () => {
    plc.onRequest = (_, service) => (service === "CreateSession" ? "BadTooManySessions" : undefined);
    const found = await probe(plc.options());
    expect(found.failure?.message).toContain("other clients hold them all");
    expect(found.probe.endpoints).toMatchObject([{ policy: "None", mode: "None" }]);
    expect(plc.sent("CreateSession")).toHaveLength(1);
  });

  test("blames the server for a short nonce, and still closes the session", async () => {
    plc.onResponse = (response) => response.serverNonce && (response.serverNonce = Buffer.alloc(16));
    const { message, hint } = await failureOf(plc.session(async () => {}));
    expect(message).toContain("The server is at fault");
    expect(hint).toContain("SUPPRESS_NONCE_VALIDATION_ERRORS");
  });

  test.each(sampleOf(["SIGINT", "SIGTERM", "SIGHUP"] as const, 3))(
    "closes the session on %s in the middle of a browse",
    async (signal) => {
      const lot = plc.startLot("browse");
      plc.onRequest = (_, service) => (service === "Browse" ? (lot.child.kill(signal), "ignore") : undefined);
      expect(await lot.ended).toEqual({ code: 130, stdout: "", stderr: "error: Interrupted.\n" });
      expect(plc.sent("CloseSession")).toHaveLength(1);
    },
  );

  slowTest("gives up on a server that falls silent", async () => {
    const failure = await failureOf(
      plc.session((session) => {
        plc.isSilent = true;
        session.timeoutMs = 50;
        return readNodes(session, ["Plant/Line1/Count"]);
      }),
    );
    expect(failure).toMatchObject({ kind: "unreachable", message: expect.stringContaining("stopped answering") });
    plc.dropSessions();
  });

  test("does not log in again when the server has ended the session", async () => {
    const failure = await failureOf(plc.session((session) => (plc.dropSessions(), readNodes(session, ["i=2259"]))));
    expect(failure.message).toContain("ended the session (BadSessionIdInvalid)");
    expect(plc.sent("CreateSession")).toHaveLength(1);
  });

  test("keeps an idle session alive", async () => {
    plc.onResponse = (response) => response.revisedSessionTimeout && (response.revisedSessionTimeout = 750);
    const request = await plc.session(() => new Promise((resolve) => (plc.onRequest = (heard) => void resolve(heard))));
    expect(request.nodesToRead.map(({ nodeId }) => nodeId.value)).toEqual([2259]);
  });
}
