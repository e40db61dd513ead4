import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { matchesFilter } from "../../src/base/topic-filter.js";
import { disjointFilters } from "../../src/inspect/topic-filters.js";
import { makeFolder } from "../support/folder.js";
import { connectClient, openSandbox } from "../support/mqtt-client.js";
import { oven } from "../support/recording.js";
import { runLot, startLot } from "../support/run-lot.js";

describe("lot publish", () => {
  test("needs a yes, and names the tags and tables that it can reach", async () => {
    const { sandbox, heard, next } = await openSandbox({}, ["plant/#"]);
    const publish = (topic: string, ...flags: string[]) =>
      runLot(["publish", topic, "-5", "--broker", sandbox.url, ...flags], { cwd: "fixtures/plant" });
    const [tag, table] = await Promise.all([
      publish("plant/line1/filler/speed/set"),
      publish("plant/line1/filler/grams"),
    ]);
    expect(tag).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/the tag FillerPlc\.SpeedSetpoint[^]*Add --yes/),
    });
    expect(table.stderr).toContain("FillHistory.SaveFill (table fills)");
    expect((await publish("plant/x", "--yes")).code).toBe(0);
    expect([(await next("plant/x")).text, heard]).toEqual(["-5", []]);
  });

  test("needs none on lot sandbox, and watches for answers but not for retained messages", async () => {
    const cwd = makeFolder({ "a.lot": oven(90) });
    const sandbox = startLot(["sandbox", "--port", "0"], { cwd });
    const [url] = await sandbox.waitFor(/mqtt:\/\/127\.0\.0\.1:\d+(?=\D)/);
    await runLot(["publish", "alerts/old", "x", "--retain", "--broker", url], { cwd });
    const watch = ["--watch", "alerts/#", "--watch", "+/oven1", "--for", "500ms", "--format", "json"];
    const { code, stdout } = await runLot(["publish", "sensors/oven1/raw", "-", "--broker", url, ...watch], {
      cwd,
      input: "95",
    });
    expect([code, JSON.parse(stdout)]).toMatchObject([0, { topic: "alerts/oven1", payload: "high" }]);
    await sandbox.stop();
  });

  test.each(["0", "1", "2"])("sends a file's bytes, retained, at QoS %s", async (qos) => {
    const { sandbox, next } = await openSandbox({}, ["a"]);
    const cwd = makeFolder({ "p.bin": Buffer.from([0xff, 0, 10]) });
    await runLot(["publish", "a", "--file", "p.bin", "--retain", "--qos", qos, "--broker", sandbox.url, "--yes"], {
      cwd,
    });
    await next("a");
    expect(await (await connectClient(sandbox.url, ["a"])).next("a")).toMatchObject({
      bytes: Buffer.from([0xff, 0, 10]),
      retain: true,
    });
  });

  test.each(["a/+ 1", "a 1 --file p", "a --file missing", "a 1 --qos 3", "a 1 --watch a#"])(
    "refuses `%s` before it connects",
    async (args) => {
      const { code } = await runLot(["publish", ...args.split(" "), "--broker", "mqtt://127.0.0.1:1", "--yes"], {
        cwd: makeFolder(),
      });
      expect(code).toBe(2);
    },
  );
});

describe("lot record", () => {
  const linesIn = (cwd: string) =>
    readFileSync(join(cwd, "r.jsonl"), "utf8")
      .split("\n")
      .slice(0, -1)
      .map((line) => JSON.parse(line));

  test("takes the project's topics, hides credentials, marks a gap, and survives a kill", async () => {
    const { sandbox, client, heard } = await openSandbox({}, ["$SYS/Coreflux/Command"]);
    const cwd = makeFolder({ "a.lot": oven(90) });
    await client.publishAsync("sensors/a/raw", "1", { retain: true, qos: 1 });
    const recorder = startLot(["record", "--broker", sandbox.url, "--username", "ana", "-o", "r.jsonl"], {
      cwd,
      env: { LOT_PASSWORD: "swordfish" },
    });
    const untilLines = async (count: number) => {
      while (linesIn(cwd).length < count) await new Promise((resolve) => setTimeout(resolve, 10));
    };
    await recorder.waitFor(/Recording/);
    await client.publishAsync("other", "x");
    await client.publishAsync("alerts/a", '{"password":"hunter22","note":"swordfish"}');
    await untilLines(3);
    expect(heard).toEqual([]);
    sandbox.cut();
    await recorder.waitFor(/Connected again/);
    await untilLines(5);
    sandbox.publish({ topic: "sensors/b/raw", payload: Buffer.from([0xff]), retain: false });
    await untilLines(6);
    await recorder.stop("SIGKILL");
    expect(linesIn(cwd)).toEqual([
      { format: 1 },
      { time: expect.any(String), topic: "sensors/a/raw", payload: "1", retained: true },
      expect.objectContaining({ payload: '{"password":"********","note":"********"}' }),
      { time: expect.any(String), gap: true },
      expect.objectContaining({ topic: "sensors/a/raw", retained: true }),
      expect.objectContaining({ payload: "/w==", encoding: "base64" }),
    ]);
    expect((await runLot(["replay", "r.jsonl"], { cwd })).stdout).toContain("The recording has 1 gap");
  });

  test("keeps an earlier recording, unless it is forced and reaches the broker", async () => {
    const { sandbox } = await openSandbox();
    const cwd = makeFolder({ "r.jsonl": '"old"\n' });
    const record = async (url: string, ...flags: string[]) =>
      (await runLot(["record", "-o", "r.jsonl", "--for", "10ms", "--broker", url, ...flags], { cwd })).code;
    expect(
      await Promise.all([
        record(sandbox.url, "a/#"),
        record("mqtt://127.0.0.1:1", "a/#", "--force"),
        record(sandbox.url, "--force"),
      ]),
    ).toEqual([2, 3, 2]);
    expect(linesIn(cwd)).toEqual(["old"]);
    expect(await record(sandbox.url, "a/#", "--force")).toBe(0);
    expect(linesIn(cwd)).toEqual([{ format: 1, filters: ["a/#"] }]);
  });

  test("subscribes so that each wanted topic matches exactly one filter", () => {
    const levels = (...choices: string[]) =>
      fc.array(fc.constantFrom(...choices), { minLength: 1, maxLength: 3 }).map((each) => each.join("/"));
    const filter = fc.tuple(levels("a", "b", "+"), fc.constantFrom("", "", "/#")).map((parts) => parts.join(""));
    fc.assert(
      fc.property(fc.array(filter, { maxLength: 6 }), levels("a", "b", "c"), (filters, topic) => {
        const count = disjointFilters(filters).filter((each) => matchesFilter(each, topic)).length;
        return filters.some((each) => matchesFilter(each, topic)) ? count === 1 : count <= 1;
      }),
      { seed: 1, numRuns: 2000 },
    );
  });
});
