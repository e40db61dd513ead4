// A real node-opcua server on 127.0.0.1, with hooks by which a test gives it the faults of a real PLC.
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { runInThisContext } from "node:vm";
import { afterAll, afterEach, beforeAll, beforeEach, expect } from "@jest/globals";
import { withOpcuaSession } from "../../../src/opcua/client/connection/connect.js";
import { loadFullLibrary, loadPackage } from "../../../src/opcua/library.js";
import { makeFolder } from "../../support/folder.js";
import { runLot, startLot } from "../../support/run-lot.js";

// Jest mixes the typed arrays of its sandbox with Node's own ArrayBuffer, and node-opcua asserts that they belong together.
for (const kind of ["Int8", "Int16", "Uint16", "Int32", "Uint32", "Float32", "Float64"]) {
  globalThis[`${kind}Array`] = runInThisContext(`${kind}Array`);
}

export const ua = loadFullLibrary();

/** The name that the server advertises. It can never be resolved. */
export const ADVERTISED_HOST = "plc-7.invalid";

/** The server runs in the process of the tests, which a busy machine can hold up for longer than the usual timeout. */
const PATIENCE = ["--timeout", "2m"];

export class Plc {
  server;
  url = "";
  /** Clients connect here, and it passes their bytes on, so that a test can cut or silence the cable. */
  relay = createServer({ noDelay: true }, (socket) => this.#relay(socket));
  isUnplugged = false;
  isSilent = false;
  /** Every request of this test, and the most that were ever unanswered at once. */
  requests = [];
  mostInFlight = 0;
  /** May return a status to refuse the request with, or "ignore". */
  onRequest;
  /** A reply of more bytes is cut off by an abort chunk. */
  largestReply = Infinity;
  /** Changes the bytes on their way to the client. */
  garble;
  onResponse;
  env = { XDG_CONFIG_HOME: makeFolder() };
  #sockets = new Set<ReturnType<typeof connect>>();
  #inFlight = new Set();

  async start(options, build) {
    const store = (name: string) =>
      new ua.OPCUACertificateManager({
        rootFolder: join(makeFolder(), name),
        automaticallyAcceptUnknownCertificate: false,
        disableFileWatchers: true,
      });
    this.server = new ua.OPCUAServer({
      host: "127.0.0.1",
      hostname: "127.0.0.1",
      port: 0,
      registerServerMethod: ua.RegisterServerMethod.HIDDEN,
      serverCertificateManager: store("server"),
      userCertificateManager: store("users"),
      ...options,
    });
    await this.server.initialize();
    build(this.server.engine.addressSpace);
    await this.server.start();
    this.#hook();
    await once(this.relay.listen(0, "127.0.0.1"), "listening");
    this.url = `opc.tcp://127.0.0.1:${(this.relay.address() as { port: number }).port}`;
  }

  async stop() {
    this.cut();
    this.relay.close();
    await this.server.shutdown(0);
  }

  reset() {
    Object.assign(this, { requests: [], mostInFlight: 0, isUnplugged: false, isSilent: false });
    this.onRequest = this.onResponse = this.garble = undefined;
    this.largestReply = Infinity;
    this.#inFlight.clear();
    process.env.XDG_CONFIG_HOME = this.env.XDG_CONFIG_HOME;
  }

  /** Drops every connection and every session, as a restart does. */
  cut() {
    for (const socket of this.#sockets) socket.destroy();
    this.dropSessions();
  }

  dropSessions() {
    const { engine } = this.server;
    for (const { authenticationToken } of Object.values(engine._sessions)) {
      engine.closeSession(authenticationToken, true, "Forcing");
    }
  }

  sent(service: string) {
    return this.requests.filter(({ schema }) => schema.name === `${service}Request`);
  }

  node(name: string) {
    return this.server.engine.addressSpace.findNode(`ns=2;s=${name}`);
  }

  /** `lot opcua <command> <url> <args…>` through the built binary. */
  lot(command: string, args: string[] = [], options = {}) {
    return this.startLot(command, args, options).ended;
  }

  startLot(command: string, args: string[] = [], options: { cwd?: string; env?: object } = {}) {
    const env = { ...this.env, ...options.env };
    return startLot(["opcua", ...command.split(" "), this.url, ...PATIENCE, ...args], { ...options, env });
  }

  run(args: string[], options: { cwd?: string; env?: object } = {}) {
    return runLot(args, { ...options, env: { ...this.env, ...options.env } });
  }

  options(more = {}) {
    const signal = new AbortController().signal;
    return { url: this.url, name: "test", timeoutMs: 60_000, signal, warn: () => {}, ...more };
  }

  /** A session in this process, for the many cases that need no binary. */
  session(work, more = {}) {
    return withOpcuaSession(this.options(more), work);
  }

  #relay(client) {
    if (this.isUnplugged) return client.destroy();
    const server = connect({ host: "127.0.0.1", port: this.server.endpoints[0].port, noDelay: true });
    for (const [from, to] of [
      [client, server],
      [server, client],
    ]) {
      this.#sockets.add(from);
      from.on("data", (data) => this.isSilent || to.write(to === client && this.garble ? this.garble(data) : data));
      from.on("error", () => {}).on("close", () => (this.#sockets.delete(from), to.end()));
    }
  }

  #hook() {
    const handle = this.server.on_request.bind(this.server);
    const hooked = new WeakSet();
    this.server.on_request = (message, channel) => {
      if (!hooked.has(channel)) {
        hooked.add(channel);
        const send = channel.send_response.bind(channel);
        channel.send_response = (type, response, asked, done) => {
          this.#inFlight.delete(asked.request);
          if (response.endpoints) response.endpoints = response.endpoints.map(withWrongHost);
          this.onResponse?.(response, asked.request);
          if (response.binaryStoreSize() <= this.largestReply) return send(type, response, asked, done);
          withAbortAsFinalChunk(() => send(type, response, asked, done));
        };
      }
      const { request } = message;
      this.requests.push(request);
      if (!/^(?:Publish|CloseSecureChannel)Request$/.test(request.schema.name)) this.#inFlight.add(request);
      this.mostInFlight = Math.max(this.mostInFlight, this.#inFlight.size);
      const verdict = this.onRequest?.(request, request.schema.name.replace(/Request$/, ""));
      if (verdict === "ignore") return;
      if (typeof verdict !== "string") return handle(message, channel);
      const fault = new ua.ServiceFault({ responseHeader: { serviceResult: ua.StatusCodes[verdict] } });
      channel.send_response("MSG", fault, message, () => {});
    };
  }
}

/** The chunk type is written before the chunk is signed and encrypted, so the abort is as secure as any chunk. */
function withAbortAsFinalChunk(send) {
  const { prototype } = loadPackage("node-opcua-secure-channel").SecureMessageChunkManager;
  const { write_header: writeHeader } = prototype;
  prototype.write_header = function (type, ...rest) {
    return writeHeader.call(this, type === "F" ? "A" : type, ...rest);
  };
  try {
    send();
  } finally {
    prototype.write_header = writeHeader;
  }
}

function withWrongHost(endpoint) {
  const copy = new ua.EndpointDescription(endpoint);
  copy.endpointUrl = endpoint.endpointUrl.replace(/\/\/[^/]+/, `//${ADVERTISED_HOST}:4840`);
  return copy;
}

/** One server for a whole test file. After each test, every session must have been closed. */
export function usePlc(options, build): Plc {
  const plc = new Plc();
  beforeAll(() => plc.start(options, build));
  beforeEach(() => plc.reset());
  afterEach(() => {
    const open = plc.server.currentSessionCount;
    plc.cut();
    expect({ openSessions: open }).toEqual({ openSessions: 0 });
  });
  afterAll(() => plc.stop());
  return plc;
}

/** The LotError that `work` fails with. */
export async function failureOf(work: Promise<unknown>) {
  const error = await work.then(
    () => new Error("It did not fail."),
    (thrown) => thrown,
  );
  if (error.kind === undefined) throw error;
  return { kind: error.kind, message: error.message, hint: error.hint };
}
