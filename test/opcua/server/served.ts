// `lot opcua serve` as a process, and node-opcua's plain client to look at it.
import { afterAll } from "@jest/globals";
import { loadClientLibrary, loadPackage } from "../../../src/opcua/library.js";
import { makeFolder } from "../../support/folder.js";
import { startLot } from "../../support/run-lot.js";

const ua = loadClientLibrary();
const { OPCUACertificateManager } = loadPackage("node-opcua-certificate-manager");

const clients = [];

afterAll(async () => {
  for (const client of clients) await client.disconnect();
});

export async function startServing(cwd: string, ...args: string[]) {
  const server = startLot(["opcua", ...args, "--port", "0"], { cwd, env: { TMPDIR: makeFolder() } });
  const [url] = await server.waitFor(/opc\.tcp:\/\/127\.0\.0\.1:\d+(?=\s)/);
  return { ...server, url };
}

let certificates;

export async function connect(url: string) {
  certificates ??= new OPCUACertificateManager({ rootFolder: makeFolder(), disableFileWatchers: true });
  const client = ua.OPCUAClient.create({
    endpointMustExist: false,
    connectionStrategy: { maxRetry: 0 },
    clientCertificateManager: certificates,
    defaultTransactionTimeout: 120_000,
  });
  clients.push(client);
  await client.connect(url);
  const session = await client.createSession();

  const childrenOf = async (nodeId) =>
    (await session.browse({ nodeId, referenceTypeId: "HierarchicalReferences", includeSubtypes: true, resultMask: 63 }))
      .references;
  /** A NodeId, or a path below `Objects`. */
  async function find(node: string) {
    if (node.includes("=")) return node;
    let nodeId = "i=85";
    for (const name of node.split("/")) {
      nodeId = (await childrenOf(nodeId)).find(({ browseName }) => browseName.name === name)?.nodeId;
      if (!nodeId) throw new Error(`The server has no ${name} in ${node}.`);
    }
    return nodeId;
  }
  const readAll = async (node) => session.read({ nodeId: await find(node), attributeId: ua.AttributeIds.Value });
  return {
    session,
    find,
    readAll,
    read: async (node) => (await readAll(node)).value.value,
    namesIn: async (node) => (await childrenOf(await find(node))).map(({ browseName }) => browseName.name),
    write: async (node, dataType, value) =>
      (
        await session.write({
          nodeId: await find(node),
          attributeId: ua.AttributeIds.Value,
          value: { value: { dataType, value } },
        })
      ).name,
    /** Each input is a type and a value. */
    async call(object: string, method: string, ...inputs) {
      const { statusCode, outputArguments } = await session.call({
        objectId: await find(object),
        methodId: await find(method.includes("=") ? method : `${object}/${method}`),
        inputArguments: inputs.map(([dataType, value, arrayType = "Scalar"]) => ({ dataType, value, arrayType })),
      });
      return { status: statusCode.name, outputs: outputArguments.map(({ value }) => value) };
    },
    /** The next `count` values that differ from the one before. */
    async changesOf(node, count) {
      const subscription = await session.createSubscription2({
        requestedPublishingInterval: 100,
        publishingEnabled: true,
      });
      const item = await subscription.monitor(
        { nodeId: await find(node), attributeId: ua.AttributeIds.Value },
        { samplingInterval: 50 },
        2,
      );
      const values = [];
      await new Promise((done) =>
        item.on("changed", ({ value }) => values.push(value.value) === count && done(undefined)),
      );
      await subscription.terminate();
      return values;
    },
  };
}
