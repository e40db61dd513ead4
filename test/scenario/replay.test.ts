import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, test } from "@jest/globals";
import { makeFolder, writeFiles } from "../support/folder.js";
import { openSandbox } from "../support/mqtt-client.js";
import { oven, recordingOf, replayOf, type Line } from "../support/recording.js";
import { runLot } from "../support/run-lot.js";

const on = (topic: string, body: string, name = "A") =>
  `DEFINE ACTION ${name}\nON TOPIC "${topic}" DO\n${body.replace(/^/gm, "    ")}\n`;
const READINGS: Line[] = [
  [0, "sensors/oven1/raw", "70"],
  [600, "sensors/oven1/raw", "85"],
  [601, "sensors/oven1/raw", "95"],
  [601.01, "alerts/oven1", "high"],
  [700, "sensors/oven2/raw", "88"],
];
const COUNTER = on(
  "in",
  'SET "n" WITH GET TOPIC "state/n" AS INT\nKEEP TOPIC "state/n" WITH {n} + 1\nPUBLISH TOPIC "out" WITH {n} + 1',
);

describe("against the recording", () => {
  test("the project that was recorded has no difference", async () => {
    expect(await replayOf(oven(90), READINGS)).toMatchObject({
      code: 0,
      summary: { inputs: 4, compared: 1, different: 0, notCompared: 0 },
    });
  });

  test("a retained value counts from the start, even if a live message overtook it", async () => {
    const lines: Line[] = [
      [0, "in", "1"],
      [0.001, "out", "B-7"],
      [0.3, "config/batch", "B-7", true],
    ];
    const { summary } = await replayOf(on("in", 'PUBLISH TOPIC "out" WITH GET TOPIC "config/batch"'), lines);
    expect(summary).toMatchObject({ compared: 1, different: 0 });
  });

  test("a lower limit gives more alerts, each with its reading", async () => {
    const { code, summary, differences, pretty } = await replayOf(oven(80), READINGS);
    expect([code, summary]).toEqual([1, { inputs: 4, compared: 3, different: 2, notCompared: 0 }]);
    expect(differences[0]).toMatchObject({
      time: "2026-03-01T06:10:00.000Z",
      topic: "alerts/oven1",
      before: null,
      after: "high",
      by: "action/CheckOven",
    });
    expect(await pretty()).toMatch(
      /action\/CheckOven: 2 more messages on alerts\/\+ {2}a\.lot:1\n +first +2026-03-01 06:10:00 on alerts\/oven1\n +cause +sensors\/oven1\/raw {2}85 {2}\(line 2\)/,
    );
  });

  test("an alert too many and one too few do not cancel out", async () => {
    const { differences } = await replayOf(oven(90).replace(">", "<"), READINGS.slice(1, 4));
    expect(differences).toMatchObject([
      { before: null, after: "high", cause: { payload: "85" } },
      { before: "high", after: null, cause: { payload: "95" }, by: "action/CheckOven" },
    ]);
  });

  test("in a burst the extra alert is put down to its own reading", async () => {
    const lines: Line[] = [
      [0, "sensors/a/raw", "85"],
      [0.002, "sensors/a/raw", "95"],
      [0.003, "alerts/a", "high"],
    ];
    expect((await replayOf(oven(80), lines)).differences).toMatchObject([{ cause: { payload: "85" } }]);
  });

  test.each<[string, Line[]]>([
    [
      "swapped",
      [
        [0, "in", "1"],
        [0.01, "in", "2"],
        [0.02, "out", "2"],
        [0.03, "out", "1"],
      ],
    ],
    [
      "late",
      [
        [0, "in", "1"],
        [1, "in", "2"],
        [1.5, "out", "1"],
        [2.5, "out", "2"],
      ],
    ],
    [
      "before their input",
      [
        [0, "in", "1"],
        [0, "out", "1"],
        [1, "out", "2"],
        [1.001, "in", "2"],
      ],
    ],
    [
      "always three behind",
      Array.from({ length: 203 }, (_, n): Line[] => [
        ...(n < 200 ? [[n / 20, "in", "1"]] : []),
        ...(n >= 3 ? [[n / 20, "out", "1"]] : []),
      ]).flat() as Line[],
    ],
  ])("answers that come %s are no difference", async (_, lines) => {
    const { summary } = await replayOf(on("in", 'PUBLISH TOPIC "out" WITH PAYLOAD'), lines);
    expect(summary).toMatchObject({ compared: summary.inputs, different: 0, notCompared: 0 });
  });

  test("retained messages are given, start nothing, and are newer than ON START", async () => {
    const lot = `${on("in", 'PUBLISH TOPIC "out" WITH GET TOPIC "limit"')}DEFINE ACTION S\nON START DO\n    KEEP TOPIC "limit" WITH 1\n`;
    const lines: Line[] = [
      [0, "limit", "7", true],
      [0, "in", "old", true],
      [1, "in", "x"],
      [1, "out", "7"],
    ];
    expect((await replayOf(lot, lines)).summary).toEqual({ inputs: 1, compared: 1, different: 0, notCompared: 0 });
  });

  test.each([
    ["clock", on("in", 'SET "t" WITH TIMESTAMP "ISO"\nPUBLISH TOPIC "out" WITH "at " + {t}')],
    [
      "clock",
      `${on("in", 'KEEP TOPIC "k" WITH 1')}DEFINE ACTION T\nON EVERY 1 SECOND DO\n    PUBLISH TOPIC "out" WITH 1`,
    ],
    ["random", on("in", 'IF RANDOM > 2 THEN\n    PUBLISH TOPIC "out" WITH 1')],
    [
      "random",
      on("in", 'PUBLISH TOPIC "mid" WITH RANDOM') +
        on("mid", 'IF PAYLOAD > 2 THEN\n    PUBLISH TOPIC "out" WITH 1', "B"),
    ],
    ["outside", on("in", 'PUBLISH TOPIC "out" WITH "site " + GET ENV "SITE"')],
    [
      "outside",
      on("in", 'CALL MCP "Erp.ask"\n    WITH (a = 1)\n    RETURN AS {r}\nPUBLISH TOPIC "out" WITH "got " + {r}'),
    ],
    ["order", on("in", 'KEEP TOPIC "k" WITH PAYLOAD') + on("in", 'PUBLISH TOPIC "out" WITH GET TOPIC "k"', "B")],
    ["cannot-run", on("in", 'SET "p" WITH SPLIT PAYLOAD USING CSV\nPUBLISH TOPIC "out" WITH 1')],
  ])("what rests on %s is not compared (%#)", async (reason, lot) => {
    const { code, summary, notCompared } = await replayOf(lot, [
      [0, "in", "1"],
      [0, "mid", "9"],
      [0, "out", "other"],
    ]);
    expect([code, summary.different, summary.compared]).toEqual([0, 0, 0]);
    expect(notCompared).toContainEqual(expect.objectContaining({ reason, topics: expect.arrayContaining(["out"]) }));
  });

  test("of JSON with a timestamp the other members are compared, also further down the chain", async () => {
    const lot = `DEFINE MODEL M COLLAPSED WITH TOPIC "mid"\n    ADD INT "v" WITH TOPIC "in" AS TRIGGER\n    ADD STRING "at" WITH TIMESTAMP "ISO"\n${on("mid", 'PUBLISH TOPIC "out" WITH GET JSON "v" IN PAYLOAD')}`;
    const { summary, differences } = await replayOf(lot, [
      [0, "in", "1"],
      [0, "mid", '{"v":1,"at":"x"}'],
      [0, "out", "1"],
      [9, "in", "2"],
      [9, "mid", '{"v":3,"at":"y"}'],
      [9, "out", "3"],
    ]);
    expect(summary).toEqual({ inputs: 2, compared: 4, different: 2, notCompared: 0 });
    expect(differences.map(({ by }) => by)).toEqual(["model/M", "action/A"]);
  });

  test("a stub or an env value makes its outputs comparable", async () => {
    const lot = on(
      "in",
      'CALL MCP "Erp.ask"\n    WITH (a = 1)\n    RETURN AS {r}\nPUBLISH TOPIC "out" WITH "" + {r} + GET ENV "E"',
    );
    const lines: Line[] = [
      [0, "in", "1"],
      [0, "out", "ax"],
      [1, "in", "1"],
      [1, "out", "bx"],
    ];
    const flags = ["--stub", "Erp.ask=a", "--stub", "Erp.ask=b", "--env", "E=x"];
    expect((await replayOf(lot, lines, { flags })).summary).toMatchObject({ compared: 2, different: 0 });
  });

  test("a script that could reach the network is never run", async () => {
    const files = {
      "a.lot": on("in", 'CALL PYTHON "Hook.send"\n    WITH (PAYLOAD)\n    RETURN AS {r}\nPUBLISH TOPIC "out" WITH {r}'),
      "Hook.py": "# Script Name: Hook\nimport json, urllib.request\nraise SystemExit\ndef send(x):\n    return x\n",
    };
    expect(
      await replayOf(files, [
        [0, "in", "1"],
        [0, "out", "1"],
      ]),
    ).toMatchObject({
      summary: { compared: 0, notCompared: 1 },
      unanswered: ["Hook.send"],
      errors: [],
    });
  });

  test("a counter that began earlier is explained, and --given sets it", async () => {
    const lines: Line[] = [
      [0, "in", "x"],
      [0, "out", "41"],
    ];
    expect((await replayOf(COUNTER, lines)).groups[0].unknownValues).toEqual(["state/n"]);
    expect((await replayOf(COUNTER, lines, { flags: ["--given", "state/n=40"] })).code).toBe(0);
  });

  test.each<[string, string, Line[]]>([
    [
      "order",
      COUNTER,
      [
        [0, "in", "x"],
        [0, "in", "x"],
        [0, "out", "1"],
        [0, "out", "1"],
      ],
    ],
    ["gap", COUNTER, [[0, "in", "x"], [0, "out", "1"], { gap: true }, [60, "in", "x"], [60, "out", "9"]]],
    ["gap", oven(90), [[0, "sensors/a/raw", "95"], { gap: true }]],
    [
      "start",
      oven(90),
      [
        [0, "alerts/a", "high"],
        [1, "sensors/a/raw", "5"],
      ],
    ],
    ["start", oven(90).replace("ON TOPIC", "ON CHANGE"), [[0, "sensors/a/raw", "95"]]],
    [
      "order",
      on("in", 'PUBLISH TOPIC "out" WITH GET TOPIC "b"'),
      [
        [0, "b", "1"],
        [1, "in", "x"],
        [1, "b", "2"],
        [1, "out", "2"],
      ],
    ],
    ["not-recorded", oven(90), [{ format: 1, filters: ["sensors/#"] }, [0, "sensors/a/raw", "95"]]],
  ])("a mismatch that the recording cannot settle counts as %s (%#)", async (reason, lot, lines) => {
    expect(await replayOf(lot, lines)).toMatchObject({ code: 0, notCompared: [{ reason, count: 1 }] });
  });

  test("a difference says whether a guess was involved", async () => {
    const lot = on("in", 'PUBLISH TOPIC "out" WITH 7 / 2') + on("in", 'PUBLISH TOPIC "other" WITH 1', "B");
    const text = await (
      await replayOf(lot, [
        [0, "in", "1"],
        [0, "out", "3.5"],
        [0, "other", "2"],
      ])
    ).pretty();
    expect(text).toMatch(
      /action\/A[^]*guess of lot's is involved: a\.lot:3: Two INTs[^]*action\/B[^]*met none of the guesses/,
    );
  });

  test("a topic that a computed one only might be is still an input", async () => {
    const lot = on("s/+/raw", 'SET "unit" WITH PAYLOAD AS STRING\nPUBLISH TOPIC "s/+/" + {unit} WITH 1');
    const { summary } = await replayOf(lot, [
      [0, "s/a/raw", "bar"],
      [0, "s/a/bar", "1"],
    ]);
    expect(summary).toEqual({ inputs: 1, compared: 1, different: 0, notCompared: 0 });
  });
});

describe("against another version", () => {
  test("a folder, a bundle, a git revision and a broker give the same differences", async () => {
    const root = makeFolder({ "line 1/a.lot": oven(90), "line 1/r.jsonl": recordingOf(READINGS) });
    const cwd = join(root, "line 1");
    const { sandbox } = await openSandbox({ definitions: [{ kind: "action", name: "CheckOven", source: oven(90) }] });
    const commands: string[] = [];
    sandbox.broker.intercept = ({ verb }) => void commands.push(verb);
    await runLot(["compile", "-o", "old.json"], { cwd });
    for (const args of ["init -q", "add .", "-c user.name=t -c user.email=t@example.com commit -qm first"])
      execFileSync("git", args.split(" "), { cwd: root });
    writeFiles(cwd, { "a.lot": oven(80) });
    const replay = async (...flags: string[]) => {
      const { stdout, stderr } = await runLot(["replay", "r.jsonl", ...flags, "--format", "json"], { cwd });
      return stdout ? JSON.parse(stdout).summary : stderr;
    };
    const summary = { inputs: 4, compared: 3, different: 2, notCompared: 0 };
    expect(
      await Promise.all([
        replay("--against", "old.json"),
        replay("--against", "HEAD"),
        replay("--broker", sandbox.url),
      ]),
    ).toEqual([summary, summary, summary]);
    expect(commands.filter((verb) => !/^-(?:list|updateData)/.test(verb))).toEqual([]);
    expect(await replay("--against", "nowhere")).toContain("`nowhere` is no folder, bundle or git revision");
    writeFiles(cwd, { "old/a.lot": oven(90) });
    expect(await replay("--against", "old")).toEqual(summary);
  });

  test("what a target skips stays as the broker has it", async () => {
    const { sandbox } = await openSandbox({ definitions: [{ kind: "action", name: "CheckOven", source: oven(90) }] });
    const config = { targets: { line: { url: sandbox.url, skip: ["CheckOven"] } } };
    const files = { "a.lot": oven(80), "lot.config.json": JSON.stringify(config) };
    const { summary } = await replayOf(files, READINGS, { flags: ["--target", "line"] });
    expect(summary).toMatchObject({ compared: 1, different: 0 });
  });

  test("writes, flags and timers are compared, and randomness is not", async () => {
    const version = (factor: number, flag: string) =>
      `DEFINE ROUTE Plc WITH TYPE OPCUA\n    ADD OPCUA_CONFIG\n        WITH ENDPOINT_URL "opc.tcp://127.0.0.1:1"\n    ADD MAPPING M\n        ADD TAG Speed\n            WITH ADDRESS "ns=2;i=1"\n            WITH DATA_TYPE "INT32"\n            WITH SOURCE_TOPIC "in"\n            WITH WRITABLE true\n            WITH DESTINATION_TOPIC "set"\n` +
      on(
        "in",
        `PUBLISH TOPIC "set" WITH PAYLOAD * ${factor}\nPUBLISH TOPIC "flag" WITH 1${flag}\nPUBLISH TOPIC "dice" WITH RANDOM * ${factor}`,
      ) +
      `DEFINE ACTION T\nON EVERY ${factor} MINUTES DO\n    PUBLISH TOPIC "tick" WITH TIMESTAMP "ISO"\n`;
    const lines: Line[] = [
      [0, "in", "5"],
      [130, "other", ""],
    ];
    const { differences, summary } = await replayOf(version(2, " RETAIN"), lines, { before: version(1, "") });
    expect(differences).toMatchObject([
      { topic: "set", before: "5", after: "10" },
      { topic: "flag", details: { before: "", after: "retained" } },
      { topic: "Plc.Speed", kind: "write", before: "5", after: "10", by: "route/Plc" },
      { topic: "tick", after: null, cause: "timer" },
    ]);
    expect(summary).toEqual({ inputs: 2, compared: 5, different: 4, notCompared: 1 });
    const narrowed = await replayOf(version(2, ""), lines, { before: version(1, ""), flags: ["--topic", "set"] });
    expect(narrowed.summary).toMatchObject({ compared: 1, different: 1, notCompared: 0 });
  });

  test("a topic that only ON START publishes is an input when a client changes it", async () => {
    const version = (factor: number) =>
      `${on("in", `PUBLISH TOPIC "out" WITH GET TOPIC "limit" * ${factor}`)}DEFINE ACTION S\nON START DO\n    PUBLISH TOPIC "limit" WITH 0\n`;
    const { differences } = await replayOf(
      version(2),
      [
        [0, "limit", "7"],
        [1, "in", "x"],
      ],
      { before: version(1) },
    );
    expect(differences).toMatchObject([{ before: "7", after: "14" }]);
  });

  test("a changed credential is a difference between versions, and a masked one is none against the recording", async () => {
    const version = (password: string) => on("in", `PUBLISH TOPIC "out" WITH "password=${password}"`);
    const lines: Line[] = [
      [0, "in", "x"],
      [0, "out", "password=********"],
    ];
    expect((await replayOf(version("new"), lines)).summary).toMatchObject({ compared: 1, different: 0 });
    expect((await replayOf(version("new"), lines, { before: version("old") })).differences).toMatchObject([
      { after: "password=********" },
    ]);
  });

  test("a version with no config runs as the broker of the project here", async () => {
    const lot = on("in", 'PUBLISH TOPIC "out" WITH 8 / (2 * 2)');
    const after = { "a.lot": lot, "lot.config.json": '{ "brokerVersion": "2.22.0" }' };
    expect((await replayOf(after, [[0, "in", "x"]], { before: lot })).summary).toMatchObject({
      compared: 1,
      different: 0,
    });
  });

  test("it names a change that never ran, a new error, and no secret", async () => {
    const before = on("in", 'PUBLISH TOPIC "out" WITH 1') + on("idle", 'PUBLISH TOPIC "x" WITH 1', "Idle");
    const after =
      on("in", 'PUBLISH TOPIC "out" WITH GET ENV "API_KEY"\nSET "z" WITH 1 / 0') +
      on("idle", 'PUBLISH TOPIC "x" WITH 2', "Idle");
    const report = await replayOf(after, [[0, "in", "1"]], { before, flags: ["--env", "API_KEY=hunter22"] });
    expect(report).toMatchObject({
      untried: ["action/Idle"],
      errors: [{ kind: "new", place: "a.lot:4" }],
      differences: [{ after: "********" }],
    });
    expect(JSON.stringify(report) + (await report.pretty())).not.toContain("hunter22");
  });
});

describe("a recording", () => {
  const GOOD = recordingOf([{ format: 1 }, ...READINGS]);
  const replay = (content: string | Buffer, ...flags: string[]) =>
    runLot(["replay", "r.jsonl", ...flags], { cwd: makeFolder({ "a.lot": oven(90), "r.jsonl": content }) });

  test.each([
    ["that PowerShell wrote", Buffer.from(`\ufeff${GOOD.replaceAll("\n", "\r\n")}`, "utf16le")],
    ["with a BOM and blank lines", `\ufeff${GOOD}\n\n`],
    ["with a cut last line", `${GOOD}{"time":"2026-03-01T07:00:00.000Z","topic":"sen`],
    [
      "of mosquitto_sub in another zone",
      '{"tst":"2026-03-01T07:00:00.138736Z+0100","topic":"sensors/a/raw","qos":0,"retain":0,"payloadlen":2,"payload":"95"}\n{"tst":"2026-03-01T06:00:00.140000+0000","topic":"alerts/a","qos":0,"retain":0,"payloadlen":4,"payload":"high"}\n',
    ],
  ])("%s replays", async (_, content) => {
    expect(await replay(content)).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/06:00:00 to [^]*No difference in 1 output\./),
    });
  });

  test.each([
    [`${GOOD}{"topic":\n${GOOD}`, "r.jsonl:7: line 7 is not valid JSON"],
    [`${GOOD}sensors/a/raw 5\n`, "r.jsonl:7: line 7 is not a JSON object"],
    [`${GOOD}{"topic":"a","payload":"1","time":"06:00"}\n`, "line 7 has no `time`"],
    [recordingOf([[0, "a/+", "1"]]), "line 1 has a `topic` that is not one topic"],
    [
      recordingOf([
        [0, "a", "1"],
        [4e7, "a", "1"],
      ]),
      "line 2 is more than a year later",
    ],
    ['{"format":2}\n', "names a format other than 1"],
    ["", "holds no input for this project: it has no message at all"],
    [
      recordingOf([
        [0, "other/topic", "1"],
        [0, "alerts/a", "high"],
      ]),
      "1 message on topics that it does not read (other/topic), and 1",
    ],
  ])("is refused: %#", async (content, message) => {
    expect(await replay(content)).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining(message) });
  });

  test("a --topic or a --stub that matches nothing is refused", async () => {
    expect((await replay(GOOD, "--topic", "alert/#")).code).toBe(2);
    expect((await replay(GOOD, "--stub", "Erp.ask=1")).stderr).toContain("Nothing in the project calls `Erp.ask`");
  });
});
