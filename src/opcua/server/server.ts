// A simulated OPC UA server: anonymous, with security None only. Its nodes come from a `ServerContent`.
import { mkdtempSync, rmSync } from "node:fs";
import { hostname, tmpdir } from "node:os";
import { join } from "node:path";
import type * as Ua from "node-opcua";
import { errorCode, errorMessage, LotError } from "../../base/errors.js";
import { loadFullLibrary } from "../library.js";
import { SERVER_URI } from "../nodeset/load-nodeset.js";
import type { ReportActivity, ServerContent } from "./content.js";
import { offerFolder } from "./file-transfer.js";
import { SharedFolder } from "./shared-folder.js";
import { startSimulation } from "./simulate.js";

export interface ServerOptions {
  readonly host: string;
  /** 0 picks a free one. */
  readonly port: number;
  /** A folder to offer by file transfer. */
  readonly files?: string;
  /** If set, numbers are simulated, with this seed. */
  readonly seed?: number;
  readonly report: ReportActivity;
}

export interface Server {
  readonly url: string;
  readonly port: number;
  readonly close: () => Promise<void>;
}

export async function startServer(
  content: ServerContent,
  { host, port, files, seed, report }: ServerOptions,
): Promise<Server> {
  const folder = files === undefined ? undefined : new SharedFolder(files);
  const ua = loadFullLibrary();
  // node-opcua wants a certificate even without security, and would keep it in a store that other programs share.
  const store = mkdtempSync(join(tmpdir(), "lot-server-"));
  const certificates = new ua.OPCUACertificateManager({ rootFolder: store, disableFileWatchers: true });
  const server = new ua.OPCUAServer({
    host,
    hostname: ["0.0.0.0", "::"].includes(host) ? hostname() : host,
    port,
    allowAnonymous: true,
    securityModes: [ua.MessageSecurityMode.None],
    securityPolicies: [ua.SecurityPolicy.None],
    registerServerMethod: ua.RegisterServerMethod.HIDDEN,
    serverCertificateManager: certificates,
    userCertificateManager: certificates,
    serverInfo: {
      applicationUri: content.serverUri ?? SERVER_URI,
      applicationName: { text: "lot simulator" },
      productUri: SERVER_URI,
    },
    buildInfo: { productName: "lot simulator", manufacturerName: "lot", productUri: SERVER_URI },
    maxConnectionsPerEndpoint: 100,
    serverCapabilities: { maxSessions: 100 },
  });
  const stops: (() => void)[] = [];
  async function close(): Promise<void> {
    for (const stop of stops) stop();
    try {
      await server.shutdown(0);
    } finally {
      rmSync(store, { recursive: true, force: true });
    }
  }

  try {
    await server.initialize();
    const space = server.engine.addressSpace;
    if (!space) throw new Error("The server has no address space.");
    const signals = await content.fill(space, report);
    hideUnusedFolders(space);
    if (folder) stops.push(offerFolder(server, space, folder, report));
    if (seed !== undefined) stops.push(startSimulation(signals, seed));
    await server.start().catch((cause: unknown) => {
      throw listenError(host, port, cause);
    });
  } catch (error) {
    await close().catch(() => undefined);
    throw error;
  }
  const chosen = server.endpoints[0]?.port ?? port;
  return { url: `opc.tcp://${host.includes(":") ? `[${host}]` : host}:${chosen}`, port: chosen, close };
}

/** The standard nodeset puts `Aliases` and `Locations` under `Objects`. Empty, they only hide the machine from a browse. */
function hideUnusedFolders({ rootFolder: { objects } }: Ua.AddressSpace): void {
  for (const folder of objects.findReferencesAsObject("Organizes")) {
    if (folder === objects.server) continue;
    const nodes = new Set([folder]);
    for (const node of nodes)
      for (const child of node.findReferencesExAsObject("HierarchicalReferences")) nodes.add(child);
    if ([...nodes].every(({ nodeId }) => nodeId.namespace === 0))
      objects.removeReference({ referenceType: "Organizes", nodeId: folder.nodeId });
  }
}

function listenError(host: string, port: number, cause: unknown): LotError {
  if (errorCode(cause) === "EADDRINUSE" || errorMessage(cause).includes("EADDRINUSE")) {
    return new LotError("usage", `Port ${port} is in use on ${host}.`, {
      hint: "Choose another with --port; 0 picks a free one.",
      cause,
    });
  }
  return new LotError("usage", `Cannot listen on ${host}, port ${port}: ${errorMessage(cause)}`, { cause });
}
