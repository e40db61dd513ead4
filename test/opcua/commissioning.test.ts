// Replays the commissioning of docs/opcua.md against `lot opcua serve`.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@jest/globals";
import { makeFolder, writeFiles } from "../support/folder.js";
import { runLot, startLot } from "../support/run-lot.js";
import { slowTest } from "../support/slow-test.js";

const DOCUMENTED_URL = "opc.tcp://127.0.0.1:4840";

const read = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");

slowTest("each command of the manual prints what the manual shows", async () => {
  const model = read("fixtures/models/filler.yml");
  const cwd = makeFolder();
  const env = { XDG_CONFIG_HOME: makeFolder() };
  const steps = [...read("docs/opcua.md").matchAll(/```console\n([^]*?)```/g)].flatMap(([, block]) =>
    block.split(/^\$ /m).slice(1),
  );
  expect(steps).toHaveLength(6);

  async function replay(some: string[], yaml: string, earlierUrl?: string) {
    writeFiles(cwd, { "filler.yml": yaml });
    const server = startLot(["opcua", "serve", "filler.yml", "--port", "0"], { cwd, env });
    const [, url] = await server.waitFor(/(opc\.tcp:\S+) /);
    const file = (name: string) => readFileSync(join(cwd, name), "utf8");
    if (earlierUrl) writeFiles(cwd, { "filler.lot": file("filler.lot").replace(earlierUrl, url) });
    for (const step of some) {
      const [command, ...shown] = step.replaceAll(DOCUMENTED_URL, url).split("\n");
      const [program, ...args] = command.split(" ");
      const { stdout = "", stderr = "" } =
        program === "cat" ? { stdout: file(args[0]) } : await runLot([...args, "--timeout", "2m"], { cwd, env });
      const printed = `${stdout}${stderr}`.split("\n");
      expect(shown.filter((line) => line !== "…" && !printed.includes(line))).toEqual([]);
    }
    await server.stop();
    return url;
  }

  const url = await replay(steps.slice(0, -1), model);
  await replay(steps.slice(-1), model.replace("ua:UInt16", "ua:Float"), url);
});
