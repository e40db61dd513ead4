// The whole loop, each step by the built binary: model, serve, map, lint, check, sandbox, and a message on MQTT.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect } from "@jest/globals";
import { makeFolder, writeFiles } from "../../support/folder.js";
import { connectClient } from "../../support/mqtt-client.js";
import { modelFixture } from "../../support/opcua-model.js";
import { runLot, startLot } from "../../support/run-lot.js";
import { startServing } from "./served.js";
import { slowTest } from "../../support/slow-test.js";

const cwd = makeFolder({ "filler.yml": modelFixture("filler.yml"), "offer/note.txt": "" });
const options = { cwd, env: { XDG_CONFIG_HOME: makeFolder() } };
const lot = (...args) => runLot(args, options);
let url;

beforeAll(async () => {
  expect((await lot("opcua", "model", "filler.yml", "-o", "Filler.NodeSet2.xml")).code).toBe(0);
  ({ url } = await startServing(cwd, "serve", "Filler.NodeSet2.xml", "--files", "offer"));
});

slowTest(
  "the route that a model maps to is clean, fits the server of its XML, and brings its values to MQTT",
  async () => {
    const [ofModel, ofServer] = await Promise.all([
      lot("opcua", "map", "filler.yml", "Filler", "--endpoint", url, "-o", "filler.lot"),
      lot("opcua", "map", url, "Filler"),
    ]);
    expect([ofModel.code, ofServer.code]).toEqual([0, 0]);
    // A model's tags are in the order written, and a server's by name.
    const tagsIn = (route) =>
      route
        .split(/\s+ADD /)
        .map((block) => block.trim())
        .sort();
    expect(tagsIn(readFileSync(join(cwd, "filler.lot"), "utf8"))).toEqual(tagsIn(ofServer.stdout));

    for (const { code, stdout } of await Promise.all([
      lot("lint", "--format", "json"),
      lot("opcua", "check", "--format", "json"),
    ])) {
      expect([code, JSON.parse(stdout).diagnostics]).toEqual([0, []]);
    }

    const sandbox = startLot(["sandbox", "--port", "0", "--connect", "FillerOpcua"], options);
    const [broker] = await sandbox.waitFor(/mqtt:\/\/\S+(?=\s)/);
    const { next } = await connectClient(broker, ["opcua/filler/tank/level"]);
    expect((await next("opcua/filler/tank/level")).text).toBe("72.5");
    expect((await sandbox.stop()).code).toBe(130);
  },
);

slowTest("a file of 50 MB goes up and comes down unchanged", async () => {
  // No two stretches of it are alike, so that a chunk out of place shows.
  const firmware = createHash("shake256", { outputLength: 50 * 2 ** 20 })
    .update("firmware")
    .digest();
  writeFiles(cwd, { "firmware.bin": firmware });
  const isSame = (path) => readFileSync(join(cwd, path)).equals(firmware);
  expect(await lot("opcua", "file", "put", url, "FileSystem", "firmware.bin", "--yes")).toMatchObject({ code: 0 });
  expect(isSame("offer/firmware.bin")).toBe(true);
  expect(await lot("opcua", "file", "get", url, "FileSystem/firmware.bin", "back.bin")).toMatchObject({ code: 0 });
  expect(isSame("back.bin")).toBe(true);
});
