import { X509Certificate } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { lot } from "../../src/base/dedent.js";
import { loadFullLibrary } from "../../src/opcua/library.js";
import { makeFolder } from "../support/folder.js";
import { connectClient, SYS } from "../support/mqtt-client.js";
import { runLot, startLot } from "../support/run-lot.js";

/** A real OPC UA server with one writable variable, which counts what is written to it. */
async function startPlc(options = {}) {
  const { OPCUAServer, OPCUACertificateManager, MessageSecurityMode, SecurityPolicy, StatusCodes, Variant, DataType } =
    loadFullLibrary();
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await new Promise((resolve) => probe.close(resolve));
  const folder = makeFolder();
  const server = new OPCUAServer({
    port,
    host: "127.0.0.1",
    hostname: "127.0.0.1",
    securityModes: [MessageSecurityMode.None],
    securityPolicies: [SecurityPolicy.None],
    serverCertificateManager: new OPCUACertificateManager({ rootFolder: join(folder, "server") }),
    userCertificateManager: new OPCUACertificateManager({ rootFolder: join(folder, "users") }),
    ...options,
  });
  await server.initialize();
  const sessionClosed = once(server, "session_closed");
  const plc = { values: [215, 216, 300], writes: 0, url: `opc.tcp://127.0.0.1:${port}`, server, sessionClosed };
  const { addressSpace } = server.engine;
  const variable = addressSpace.getOwnNamespace().addVariable({
    organizedBy: addressSpace.rootFolder.objects,
    nodeId: "s=Heat",
    browseName: "Heat",
    dataType: "Int16",
    minimumSamplingInterval: 10,
    value: {
      get: () => new Variant({ dataType: DataType.Int16, value: plc.values[0] }),
      set: () => (plc.writes++, StatusCodes.Good),
    },
  });
  await server.start();
  /** Resolves when a client has read the value twice more, so that it has dealt with the first. */
  const polled = () =>
    new Promise<void>((resolve) => {
      const read = variable.readAttribute;
      let reads = 0;
      variable.readAttribute = (...args) => {
        if (++reads === 2) resolve();
        return read.apply(variable, args);
      };
    });
  return { plc, polled };
}

test("--connect polls a real server with the route's scaling and deadband, never writes, and stops while the route is disabled", async () => {
  const { plc, polled } = await startPlc();
  const route = lot`
    DEFINE ROUTE Kiln WITH TYPE OPCUA
        ADD OPCUA_CONFIG
            WITH ENDPOINT_URL GET ENV "PLC"
        ADD MAPPING Zone
            WITH EVERY 50 MILLISECONDS
            ADD TAG Heat
                WITH ADDRESS "ns=1;s=Heat"
                WITH DATA_TYPE "INT16"
                WITH SOURCE_TOPIC "kiln/heat"
                WITH SCALING 0.1
                WITH DEADBAND 1
                WITH WRITABLE true
                WITH DESTINATION_TOPIC "kiln/heat/set"
    DEFINE ACTION Follow
    ON TOPIC "kiln/heat" DO
        PUBLISH TOPIC "seen" WITH PAYLOAD RETAIN
        PUBLISH TOPIC "kiln/heat/set" WITH 7`;
  const sandbox = startLot(["sandbox", "--port", "0", "--connect", "Kiln", "--env", `PLC=${plc.url}`], {
    cwd: makeFolder({ "kiln.lot": route }),
    env: { XDG_CONFIG_HOME: makeFolder() },
  });
  try {
    const [url] = await sandbox.waitFor(/mqtt:\/\/\S+/);
    await sandbox.waitFor(/write +Kiln\.Heat/);
    const { next, ask } = await connectClient(url, ["seen", `${SYS}Command/Output`]);
    expect((await next("seen")).text).toBe("21.5");
    plc.values.shift();
    await polled();
    plc.values.shift();
    expect((await next("seen")).text).toBe("30");
    expect((await ask("-listRoutes")).data).toMatchObject([{ name: "Kiln", connection: "Connected", health: "Green" }]);
    await ask("-disableRoute Kiln");
    expect((await ask("-listRoutes")).data).toMatchObject([{ connection: "Disconnected" }]);
    await plc.sessionClosed;
    await ask("-setEnv PLC=no-address");
    await ask("-enableRoute Kiln");
    expect((await next("seen")).text).toBe("30");
    expect([(await sandbox.stop()).code, plc.writes]).toEqual([130, 0]);
  } finally {
    await plc.server.shutdown(0);
  }
});

test("a route that `map` writes for a login lints clean in a new project, and connects with --username", async () => {
  const { None, Basic256Sha256 } = loadFullLibrary().SecurityPolicy;
  const userManager = { isValidUser: (name, password) => name === "operator" && password === "s3cret" };
  const { plc } = await startPlc({ allowAnonymous: false, userManager, securityPolicies: [None, Basic256Sha256] });
  const [cwd, config] = [makeFolder(), { XDG_CONFIG_HOME: makeFolder() }];
  const env = { ...config, LOT_OPCUA_PASSWORD: "s3cret" };
  const firstEvent = async (flags, env) => {
    const sandbox = startLot(["sandbox", "--port", "0", "--connect", "Kiln", ...flags], { cwd, env });
    const [line] = await sandbox.waitFor(/(?:error|out) .*\n/);
    await sandbox.stop();
    return line.trim();
  };
  try {
    await runLot(["init"], { cwd });
    const login = ["--username", "operator"];
    const trust = ["--trust", new X509Certificate(plc.server.getCertificate()).fingerprint256];
    const map = ["opcua", "map", plc.url, "--name", "Kiln", "-o", "kiln.lot", ...login, ...trust];
    expect(await runLot(map, { cwd, env })).toMatchObject({ code: 0, stderr: expect.stringContaining("1 tag") });
    expect((await runLot(["lint"], { cwd })).stdout).not.toContain("topic-namespace");
    expect(await firstEvent([], env)).toMatch(/user name that only the broker knows\. Add --username NAME\.$/);
    expect(await firstEvent(login, config)).toMatch(/password that is not known here\. Set LOT_OPCUA_PASSWORD\.$/);
    expect(await firstEvent(login, env)).toMatch(/^out +opcua\/heat +215$/);
    expect(await runLot(["sandbox", ...login], { cwd })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("needs --connect"),
    });
  } finally {
    await plc.server.shutdown(0);
  }
});
