// asyncua, an OPC UA stack that shares no code with node-opcua. It is a test tool, and is never shipped.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { promisify } from "node:util";
import { afterAll } from "@jest/globals";
import { findAsyncua } from "../../scripts/asyncua.js";

const running = new Set<ReturnType<typeof spawn>>();

afterAll(async () => {
  await Promise.all([...running].map((child) => child.kill() && once(child, "close")));
});

/** Runs a Python that has asyncua and lxml to its end, and gives its standard output. */
export async function runPython(args: string[]): Promise<string> {
  return (await promisify(execFile)(findAsyncua(), args, { maxBuffer: 1 << 28 })).stdout;
}

/** Starts a Python server, and gives the first `opc.tcp://` URL that it prints. It is ended with the test file. */
export function startPythonServer(args: string[]): Promise<string> {
  const child = spawn(findAsyncua(), args, { stdio: ["pipe", "pipe", "pipe"] });
  running.add(child);
  let stdout = "";
  let stderr = "";
  child.stderr.on("data", (data) => (stderr += data));
  return new Promise((resolve, reject) => {
    child.stdout.on("data", (data) => {
      const url = /(opc\.tcp:\/\/\S+)\s/.exec((stdout += data))?.[1];
      if (url) resolve(url);
    });
    child.on("close", (code) => {
      running.delete(child);
      reject(new Error(`Python ended with ${code}:\n${stderr}`));
    });
  });
}
