// Each way of failing before there is a session has its own words.
import { once } from "node:events";
import { createServer } from "node:net";
import { expect, test } from "@jest/globals";
import { dialFailure } from "../../src/opcua/client/connection/failures.js";
import { parseServerUrl } from "../../src/opcua/client/connection/server-url.js";
import { makeFolder } from "../support/folder.js";
import { runLot } from "../support/run-lot.js";
import { slowTest } from "../support/slow-test.js";

const env = { XDG_CONFIG_HOME: makeFolder() };

async function probeListener(onSocket, ...flags: string[]) {
  const server = createServer((socket) => onSocket(socket.on("error", () => {})));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as { port: number };
  const outcome = await runLot(["opcua", "probe", `127.0.0.1:${port}`, ...flags], { env });
  server.close();
  expect(outcome).toMatchObject({ code: 3, stdout: "" });
  return outcome.stderr.replaceAll(String(port), "PORT");
}

slowTest("a web server is no OPC UA server", async () => {
  expect(
    await probeListener((socket) => socket.once("data", () => socket.write("HTTP/1.1 400 Bad Request\r\n\r\n"))),
  ).toContain("error: What listens on 127.0.0.1, port PORT, is not an OPC UA server.");
});

test("a silent port is a timeout, not a certificate problem", async () => {
  const stderr = await probeListener((socket) => socket.resume(), "--timeout", "200ms");
  expect(stderr).toContain("timed out");
  expect(stderr).not.toMatch(/certificate|reject/i);
});

slowTest("a server's own refusal of the connection keeps its status", async () => {
  const error = Buffer.from("ERRF\x10\0\0\0\0\0\x7d\x80\xff\xff\xff\xff", "latin1");
  expect(await probeListener((socket) => socket.once("data", () => socket.end(error)))).toContain(
    "takes no connection now (BadTcpServerTooBusy)",
  );
});

test.each([
  ["ENOTFOUND", "The name plc was not found."],
  ["ECONNREFUSED", "plc refused the connection on port 4840."],
  ["ETIMEDOUT", "The connection to plc on port 4840 timed out."],
  ["EHOSTUNREACH", "There is no route to plc."],
])("%s is told apart", (code, message) => {
  expect(dialFailure(parseServerUrl("plc"), { code })).toMatchObject({ kind: "unreachable", message });
});

test("an address keeps its path, and is refused with another transport or a password", () => {
  expect(parseServerUrl("OPC.TCP://[::1]/UA/Line 1")).toEqual({
    text: "opc.tcp://[::1]:4840/UA/Line 1",
    host: "::1",
    port: 4840,
    path: "/UA/Line 1",
  });
  for (const text of ["http://plc:80", "opc.tcp://plc:70000", "opc.tcp://", "plc:x"])
    expect(() => parseServerUrl(text)).toThrow("is not the address");
  expect(() => parseServerUrl("opc.tcp://me:hunter2@plc")).toThrow(
    "The address opc.tcp://plc was given with a login in it.",
  );
});

test.each([
  [["read", "ns=2;i=12x"], "is not a NodeId"],
  [["read", "ns=2"], "Put the NodeId in quotes"],
  [["map", "--topic-prefix", "a/#"], "has a wildcard"],
  [["map", "--name", "line 1"], "--name Line1"],
  [["map", "--update"], "-o FILE"],
  [["map", "--from", "missing.csv"], "missing.csv"],
  [["read", "i=2259", "--cert", "only.pem"], "--cert and --key go together"],
])("%j is refused before any connection", async ([command, ...args], text) => {
  const outcome = await runLot(["opcua", command, "opc.tcp://127.0.0.1:1", ...args], { env });
  expect(outcome).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining(text) });
});
