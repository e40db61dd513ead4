// The only place that loads node-opcua. Elsewhere, import only its types: a plain import would skip `prepare`, and
// would load it for commands that never use it.
import dns from "node:dns";
import { createRequire } from "node:module";
import { format } from "node:util";
import type * as Full from "node-opcua";
import type * as Client from "node-opcua-client";
import type * as Debug from "node-opcua-debug";
import type * as SecureChannel from "node-opcua-secure-channel";
import type * as Statuses from "node-opcua-status-code";
import { readAbortChunks, type HeaderModule } from "./abort-chunks.js";
import { keepUnknownStatuses, type StatusModule } from "./unknown-statuses.js";

export type ClientLibrary = typeof Client;
export type FullLibrary = typeof Full;

const OWN_DEPENDENCY = /^node-opcua(?:-client|-debug|-nodesets)?$/;
const requireOwn = createRequire(import.meta.url);

const loaded = new Map<string, unknown>();
let listener: ((text: string) => void) | undefined;

/** Enough for every client command, at half the cost of the full library. */
export function loadClientLibrary(): ClientLibrary {
  return loadPackage("node-opcua-client") as ClientLibrary;
}

/** The server and the address space too. */
export function loadFullLibrary(): FullLibrary {
  return loadPackage("node-opcua") as FullLibrary;
}

/** One module of node-opcua's NodeSet loader, which costs far less than the full library. */
export function loadLoaderModule(name: "nodeset_record" | "nodeset_image" | "load_nodeset2"): unknown {
  return loadPackage(`node-opcua-address-space/dist/api/loader/${name}.js`);
}

/** One of the packages that node-opcua is made of. */
export function loadPackage(name: `node-opcua${string}`): unknown {
  if (loaded.has(name)) return loaded.get(name);
  // If DEBUG has any value while node-opcua loads, it prints traces on standard output, which include our private key.
  const { DEBUG } = process.env;
  delete process.env.DEBUG;
  try {
    if (loaded.size === 0) prepare();
    loaded.set(name, load(name));
  } finally {
    if (DEBUG !== undefined) process.env.DEBUG = DEBUG;
  }
  return loaded.get(name);
}

/** Hears what node-opcua logs, which is otherwise dropped. */
export function onLibraryLog(next: (text: string) => void): void {
  listener = next;
}

/**
 * Packages that we do not depend on directly are resolved from one that does, since not every installer hoists
 * them.
 */
function load(name: string): unknown {
  const dependent = name.startsWith("node-opcua-address-space") ? "node-opcua" : "node-opcua-client";
  return (OWN_DEPENDENCY.test(name) ? requireOwn : createRequire(requireOwn.resolve(dependent)))(name);
}

function prepare(): void {
  // Its loggers write to standard output, where they would corrupt a result.
  const debug = load("node-opcua-debug") as typeof Debug;
  const log = (_context: unknown, ...parts: unknown[]): void => listener?.(format(...parts));
  debug.setErrorLogger(log);
  debug.setWarningLogger(log);
  debug.setDebugLogger(log);
  debug.setTraceLogger(log);

  keepUnknownStatuses(
    load("node-opcua-status-code") as typeof Statuses,
    load("node-opcua-status-code/dist/opcua_status_code.js") as StatusModule,
  );

  // On Node 20 and 21 an import starts a self-test that makes a 4096-bit key, and the process cannot end before it has.
  const selfTest = load("node-opcua-secure-channel/dist/source/verify_pcks1.js") as Record<string, unknown>;
  selfTest.testRSAPKCS1V15_EncryptDecrypt = () => undefined;

  // An import also asks DNS for this machine's full name, and every session waits for the answer. A machine network
  // often has no name server. When the look-up fails it takes the plain host name, which is all that is needed.
  const { lookup } = dns;
  Object.assign(dns, { lookup: failLookup });
  try {
    load("node-opcua-hostname");
  } finally {
    Object.assign(dns, { lookup });
  }

  readAbortChunks(
    load("node-opcua-chunkmanager/dist/read_message_header.js") as HeaderModule,
    load("node-opcua-secure-channel") as typeof SecureChannel,
  );
}

function failLookup(_name: string, _options: unknown, done: (error: Error) => void): void {
  done(new Error("Not looked up."));
}
