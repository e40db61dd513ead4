// What `lot opcua file` holds in memory while a 50 MB file goes to `lot opcua serve --files` and comes back.
import { spawn, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { figure, LOT, temporaryFolder } from "./measure.js";

const BYTES = 50 * 2 ** 20;

/** Counts only what survives a collection: Node lets spent buffers pile up for as long as memory is plentiful. */
const REPORT_PEAK = `let peak = 0;
setInterval(() => {
  gc();
  gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  peak = Math.max(peak, heapUsed + arrayBuffers);
}, 200).unref();
process.on("exit", () => (gc(), console.error("peak", Math.max(peak, process.memoryUsage().heapUsed))));`;

const cwd = temporaryFolder({
  "empty.yml": "namespaceUri: urn:bench",
  "offer/note.txt": "",
  "small.bin": "x",
  "large.bin": randomBytes(BYTES),
  "peak.cjs": REPORT_PEAK,
});
const env = { PATH: process.env.PATH, XDG_CONFIG_HOME: temporaryFolder() };
const server = spawn(process.execPath, [LOT, "opcua", "serve", "empty.yml", "--files", "offer", "--port", "0"], {
  cwd,
  env,
  stdio: ["ignore", "pipe", "ignore"],
});
try {
  const [url] = /opc\.tcp:\S+/.exec(String((await once(server.stdout, "data"))[0]));
  for (const [command, argsFor] of Object.entries({
    put: (name) => ["FileSystem", name, "--yes"],
    get: (name) => [`FileSystem/${name}`, `back-${name}`],
  })) {
    const [small, large] = ["small.bin", "large.bin"].map((name) => peakOf(command, url, ...argsFor(name)));
    figure(`opcua file ${command}: more memory for 50 MB than for a byte, against 50 MB`, (large - small) / BYTES, {
      atMost: 0.25,
    });
  }
} finally {
  server.kill("SIGINT");
}

function peakOf(...args) {
  const flags = ["--expose-gc", "--require", "./peak.cjs"];
  const { status, stderr } = spawnSync(process.execPath, [...flags, LOT, "opcua", "file", ...args], { cwd, env });
  if (status !== 0) throw new Error(`lot opcua file ${args.join(" ")} ended with ${status}:\n${stderr}`);
  return Number(/peak (\d+)/.exec(stderr)[1]);
}
