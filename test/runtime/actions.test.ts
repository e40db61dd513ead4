import { describe, expect, test } from "@jest/globals";
import { lot } from "../../src/base/dedent.js";
import { definitionsIn, runLines, start } from "../support/runtime.js";

const [SECOND, HOUR, DAY] = [1000, 3_600_000, 86_400_000];

const on = (trigger: string, value = '"x"', name = "Probe") =>
  `DEFINE ACTION ${name}\nON ${trigger} DO\n    PUBLISH TOPIC "out" WITH ${value}\n`;

describe("writes", () => {
  const listeners = lot`
    DEFINE ACTION Hear
    ON TOPIC "slot" DO
        PUBLISH TOPIC "heard" WITH PAYLOAD
    DEFINE ROUTE Log WITH TYPE POSTGRESQL
        ADD EVENT Save
            WITH SOURCE_TOPIC "slot"
            WITH QUERY "SELECT 1"`;
  const write = (line: string) => {
    const plant = start(`${listeners}\nDEFINE ACTION Write\nON TOPIC "go" DO\n    ${line}`);
    return { out: plant.publish("go"), value: plant.runtime.lastValue("slot"), queries: plant.requests.length };
  };

  test("PUBLISH reaches subscribers, GET TOPIC, actions and route events", () => {
    expect(write('PUBLISH TOPIC "slot" WITH 1')).toEqual({ out: ["slot 1", "heard 1"], value: "1", queries: 1 });
  });

  test("KEEP reaches only GET TOPIC", () => {
    expect(write('KEEP TOPIC "slot" WITH 1')).toEqual({ out: [], value: "1", queries: 0 });
  });

  test("a message is retained only with RETAIN, at QoS 0 unless told, and an empty retained one is dropped", () => {
    const { messages } = runLines([
      'PUBLISH TOPIC "a" WITH 1',
      'PUBLISH TOPIC "b" WITH 1 RETAIN QOS2',
      'PUBLISH TOPIC "c" WITH "" RETAIN',
    ]);
    expect(messages.map(({ topic, retain, qos }) => [topic, retain, qos])).toEqual([
      ["a", false, 0],
      ["b", true, 2],
    ]);
  });

  test("a run reads its own last write, even on the topic that started it", () => {
    const lines = ['PUBLISH TOPIC "s" WITH 1', 'KEEP TOPIC "s" WITH 2', 'KEEP TOPIC "kiln/+/celsius" WITH 3'];
    const { out } = runLines(
      [...lines, 'PUBLISH TOPIC "out" WITH GET TOPIC "s" + GET TOPIC "kiln/+/celsius" + PAYLOAD'],
      "10",
    );
    expect(out).toEqual(["s 1", "out 15"]);
  });

  test("the triggering payload wins over a later message on its topic", () => {
    const twice = 'DEFINE ACTION Twice\nON TOPIC "go" DO\n    PUBLISH TOPIC "n" WITH 1\n    PUBLISH TOPIC "n" WITH 2\n';
    expect(start(twice + on('TOPIC "n"', 'GET TOPIC "n"')).publish("go")).toEqual(["n 1", "n 2", "out 1", "out 2"]);
  });

  test("PAYLOAD AS BYTES passes bytes through and skips an empty payload, and PAYLOAD decodes them", () => {
    const plant = start(on('TOPIC "bytes"', "PAYLOAD AS BYTES", "Bytes") + on('TOPIC "text"', "PAYLOAD"));
    plant.publish("bytes", Buffer.from([0xff, 0]));
    expect([...plant.messages[0].payload]).toEqual([0xff, 0]);
    expect(plant.publish("bytes", "")).toEqual([]);
    expect(plant.publish("text", Buffer.from([0xff]))).toEqual(["out \ufffd"]);
  });

  test("wildcards pair by order, and one that is left over is an error", () => {
    const plant = start(
      'DEFINE ACTION A\nON TOPIC "a/+/b/+" DO\n    PUBLISH TOPIC "out/+/+" WITH "a/+"\n    KEEP TOPIC "+/+/+" WITH 1',
    );
    expect(plant.publish("a/x/b/y")).toEqual(["out/x/y a/+"]);
    expect(plant.failures).toEqual([
      { kind: "error", line: 4, message: "Nothing can be written to the topic `x/y/+`: it holds a wildcard." },
    ]);
  });

  test("KEEP and DELETE change env and secrets", () => {
    const lines = ['KEEP ENV "A" WITH 1', 'KEEP SECRET "B" WITH 2', 'DELETE ENV "OLD"', 'DELETE SECRET "OLD"'];
    const read = 'PUBLISH TOPIC "out" WITH "" + GET ENV "A" + GET SECRET "B" + GET ENV "OLD" + GET SECRET "OLD"';
    expect(runLines([...lines, read], "", { env: { OLD: "x" }, secrets: { OLD: "y" } }).out).toEqual(["out 12"]);
  });
});

describe("one run", () => {
  test("a variable outlives its block but not its run, and is EMPTY if its SET was skipped", () => {
    const plant = runLines(
      ["IF PAYLOAD == 1 THEN", '    SET "v" WITH "set"', 'PUBLISH TOPIC "out" WITH "<" + {v} + ">"'],
      "1",
    );
    expect([plant.out, plant.publish("kiln/a/celsius", "2")]).toEqual([["out <set>"], ["out <>"]]);
  });

  test("a variable that nothing sets stops the action before its first line", () => {
    const { out, failures } = runLines([
      'PUBLISH TOPIC "a" WITH 1',
      "IF FALSE THEN",
      '    PUBLISH TOPIC "b" WITH {typo}',
    ]);
    expect([out, failures]).toEqual([
      [],
      [{ kind: "error", line: 5, message: "`{typo}` is read before anything sets it." }],
    ]);
  });

  test("messages go first in first out, to models before actions, each in order of definition", () => {
    const plant = start(lot`
      DEFINE ACTION First
      ON TOPIC "go" DO
          PUBLISH TOPIC "a" WITH 1
      DEFINE ACTION Then
      ON TOPIC "a" DO
          PUBLISH TOPIC "c" WITH 1
      DEFINE ACTION Second
      ON TOPIC "+" DO
          IF TOPIC POSITION 1 == "go" THEN
              PUBLISH TOPIC "b/b" WITH 1
      DEFINE MODEL Record COLLAPSED WITH TOPIC "m/m"
          ADD INT "n" WITH TOPIC "go" AS TRIGGER`);
    expect(plant.publish("go", "7")).toEqual(['m/m {"n":7}', "a 1", "b/b 1", "c 1"]);
  });

  test("an error ends that run only, lets earlier writes out, and is published retained", () => {
    const plant = runLines(['PUBLISH TOPIC "a" WITH 1', 'PUBLISH TOPIC "b" WITH 6 / PAYLOAD'], "0");
    expect(plant.out).toEqual(["a 1"]);
    expect(plant.messages[1]).toMatchObject({ topic: "$SYS/Coreflux/Actions/Probe/Error", retain: true });
    expect(JSON.parse(plant.messages[1].payload)).toEqual({
      timestamp: "2026-04-09T07:03:05.042Z",
      action: "Probe",
      error: "An INT was divided by zero.",
      trigger: { topic: "kiln/z3/celsius", clientId: "probe" },
    });
    expect(plant.publish("kiln/z3/celsius", "2")).toEqual(["a 1", "b 3"]);
  });

  test("REPEAT runs its block before it asks", () => {
    const lines = [
      'SET "n" WITH 0',
      "REPEAT",
      '    SET "n" WITH {n} + 1',
      "UNTIL {n} >= PAYLOAD",
      'PUBLISH TOPIC "out" WITH {n}',
    ];
    expect([runLines(lines, "0").out, runLines(lines, "3").out]).toEqual([["out 1"], ["out 3"]]);
  });

  test("an endless loop ends with an error at its line, and sends nothing", () => {
    const { out, failures } = runLines(["REPEAT", '    KEEP TOPIC "a" WITH 1', "UNTIL FALSE"]);
    expect([out, failures]).toEqual([
      [],
      [{ kind: "runaway", line: 3, message: "This loop had not ended after 1,000,000 passes." }],
    ]);
  });

  test("text that doubles without end is an error, not a crash", () => {
    const { failures } = runLines(['SET "s" WITH "x"', "REPEAT", '    SET "s" WITH {s} + {s}', "UNTIL FALSE"]);
    expect(failures).toMatchObject([{ kind: "runaway", line: 5 }]);
  });

  test("a chain of messages ends with an error that names the cycle", () => {
    const plant = start(
      'DEFINE ACTION Ping\nON TOPIC "a" DO\n    PUBLISH TOPIC "b" WITH 1\nDEFINE ACTION Pong\nON TOPIC "b" DO\n    PUBLISH TOPIC "a" WITH 1',
    );
    plant.publish("a");
    expect(plant.failures.map(({ message }) => message)).toEqual([
      "Messages set each other off without end, and were stopped after a chain of 100: Ping → b → Pong → a → Ping.",
    ]);
  });

  test("a storm that doubles at each step ends too", () => {
    const plant = start(
      'DEFINE ACTION Split\nON TOPIC "a" DO\n    PUBLISH TOPIC "a" WITH 1\n    PUBLISH TOPIC "a" WITH 2',
    );
    plant.runtime.receive({ topic: "a", payload: "", retain: false, qos: 0 });
    expect(plant.failures).toMatchObject([
      { kind: "runaway", message: expect.stringMatching(/250,000 runs: Split → a → Split\.$/) },
    ]);
  });
});

describe("triggers", () => {
  test("ON CHANGE fires on each topic's first message, and then when its bytes differ", () => {
    const plant = start(on('CHANGE "t/+"', "PAYLOAD"));
    const sent = [
      ["t/a", "1"],
      ["t/a", "1"],
      ["t/b", "1"],
      ["t/a", "1.0"],
    ];
    expect(sent.map(([topic, payload]) => plant.publish(topic, payload))).toEqual([
      ["out 1"],
      [],
      ["out 1"],
      ["out 1.0"],
    ]);
  });

  test("# takes its parent level too, and never $SYS", () => {
    const plant = start(
      on('TOPIC "t/#"') + 'DEFINE ACTION All\nON TOPIC "#" DO\n    KEEP TOPIC "last" WITH TOPIC POSITION 1',
    );
    expect([plant.publish("t"), plant.publish("t/a/b"), plant.publish("$SYS/x")]).toEqual([["out x"], ["out x"], []]);
    expect(plant.runtime.lastValue("last")).toBe("out");
  });

  test("ON EVERY first fires one interval after it is loaded", () => {
    const plant = start(on("EVERY 10 SECONDS", 'TIMESTAMP "ss"'));
    expect([plant.advance(9999), plant.advance(1), plant.advance(20 * SECOND)]).toEqual([
      [],
      ["out 15"],
      ["out 25", "out 35"],
    ]);
  });

  test.each([
    ['EVERY MONDAY AT "06:30"', ["Mon 06:30"]],
    ['EVERY WEEKEND AT "06:30:00"', ["Sat 06:30", "Sun 06:30"]],
    ['EVERY WEEKDAY AT "07:00"', ["Fri 07:00", "Mon 07:00"]],
    ['TIMESTAMP "12:00:00"', ["Thu 12:00", "Fri 12:00", "Sat 12:00", "Sun 12:00"]],
    ['TIMESTAMP "11-04-2026 08:15:00"', ["Sat 08:15"]],
    ['TIMESTAMP "11-04-2025 08:15:00"', []],
    ['CRON "0 6 10 * 0"', ["Fri 06:00", "Sun 06:00"]],
    ['CRON "0 6 * * 5" WITH TIMEZONE "Europe/Lisbon"', ["Fri 05:00"]],
  ])("ON %s fires at %j", (trigger, times) => {
    expect(start(on(trigger, 'TIMESTAMP "ddd HH:mm"')).advance(4 * DAY + HOUR)).toEqual(
      times.map((time) => `out ${time}`),
    );
  });

  test.each([
    ["EVERY 5 SECS", "`SECS` is not a unit of time."],
    ["EVERY 0 SECONDS", "An interval must be at least 1 millisecond."],
    ['TIMESTAMP "25:00:00"', "`25:00:00` is not a time."],
  ])("ON %s is an error when it is loaded", (trigger, message) => {
    expect(start(on(trigger)).failures).toEqual([{ kind: "error", line: 2, message }]);
  });

  test("PAYLOAD in a timer is an error, and with a cast holds nothing", () => {
    const plant = start(on("EVERY 1 SECOND", "PAYLOAD", "Bare") + on("EVERY 1 SECOND", "PAYLOAD AS INT"));
    expect(plant.advance(SECOND)).toEqual(["out 0"]);
    expect(plant.failures).toMatchObject([{ line: 3, message: "`PAYLOAD` is read where no message started the run." }]);
  });

  test("ON START runs at the load, and ON STOP at the stop", () => {
    const plant = start(on("START", '"up"', "Up") + on("STOP", '"down"'));
    expect([plant.atStart, plant.after(() => plant.runtime.stop())]).toEqual([["out up"], ["out down"]]);
  });

  test("a retained message starts no new action, and a name in use is replaced, timers and all", () => {
    const plant = start(on("EVERY 1 SECOND"), { given: { t: "old" } });
    expect(plant.after(() => plant.runtime.load(definitionsIn(on('TOPIC "t"', "PAYLOAD"))))).toEqual([]);
    expect([plant.advance(HOUR), plant.publish("t", "new")]).toEqual([[], ["out new"]]);
    plant.runtime.remove("action", "Probe");
    expect(plant.publish("t", "new")).toEqual([]);
  });

  test("a disabled action never runs, and says so", () => {
    const plant = start(`${on('TOPIC "t"')}DISABLE true`);
    expect([plant.publish("t"), [...plant.notices]]).toEqual([[], ["disabled"]]);
  });

  test("client triggers read the client's words", () => {
    const plant = start(
      on("CONNECT", 'CLIENTID + " " + USER + " " + ENDPOINT + " " + CLEANSESSION', "In") +
        on("DISCONNECT", "DISCONNECTREASON", "Out") +
        on('SUBSCRIBE "hr/#"', 'SUBSCRIBETOPIC + " " + SUBSCRIBEQOS'),
    );
    const client = { clientId: "hmi", user: "ana", endpoint: "127.0.0.1:9", isCleanSession: false };
    const event = (kind, more = {}) => plant.after(() => plant.runtime.clientEvent(kind, { ...client, ...more }));
    expect(event("connect")).toEqual(["out hmi ana 127.0.0.1:9 false"]);
    expect(event("disconnect", { disconnectReason: "NotClean" })).toEqual(["out NotClean"]);
    expect(event("subscribe", { subscription: { filter: "hr/+", qos: 1 } })).toEqual(["out hr/+ 1"]);
    expect(event("subscribe", { subscription: { filter: "it/+", qos: 1 } })).toEqual([]);
  });

  test("RISING and FALLING need a first value, and only booleans count", () => {
    const plant = start(on('TOPIC "t" RISING', '"up"', "Up") + on('TOPIC "t" FALLING', '"down"'));
    expect(["1", "0", "7", " TRUE ", "1"].map((payload) => plant.publish("t", payload))).toEqual([
      [],
      ["out down"],
      [],
      ["out up"],
      [],
    ]);
  });

  test("TIMER ON fires once, when a topic has stayed true", () => {
    const plant = start(on('TOPIC "t/+" TIMER ON 5 SECONDS', "TOPIC POSITION 2"));
    plant.publish("t/a", "1");
    plant.publish("t/b", "1");
    plant.advance(4 * SECOND);
    plant.publish("t/a", "true");
    plant.publish("t/b", "0");
    expect([plant.advance(SECOND), plant.advance(HOUR)]).toEqual([["out a"], []]);
  });
});

describe("calls", () => {
  const callee = lot`
    DEFINE ACTION Halve
    INPUT n AS DOUBLE
    INPUT label AS STRING
    DO
        SET "half" WITH {n} / 2
        SET "text" WITH {label} + 1
        PUBLISH TOPIC "inner" WITH (GET TOPIC "before") + TOPIC POSITION 1
    RETURN
        OUTPUT half
        OUTPUT text`;
  const call = (line: string) => {
    const plant = start(
      lot`
      DEFINE ACTION Caller
      ON TOPIC "go" DO
          SET "n" WITH "mine"
          PUBLISH TOPIC "before" WITH 1
          ${line}
          PUBLISH TOPIC "out" WITH {n} + " " + {text} + " " + {half}` + `\n${callee}`,
    );
    return { out: plant.publish("go", "5"), errors: plant.failures.map(({ message }) => message) };
  };

  test("arguments go by name and are cast, results go by position, and the queue of writes is shared", () => {
    expect(call("CALL ACTION Halve WITH label = 7, n = PAYLOAD RETURN text, half").out).toEqual([
      "before 1",
      "inner 1",
      "out mine 2.5 71",
    ]);
  });

  test.each([
    ["CALL ACTION Halve WITH n = 1 RETURN text, half", "`Halve` was given no `label`."],
    ["CALL ACTION Halve WITH n = 1, lable = 2 RETURN text, half", "`Halve` has no input `lable`."],
    ["CALL ACTION Halve WITH n = 1, label = 2 RETURN text, half, more", "`Halve` has 2 outputs, but `RETURN` names 3."],
    ["CALL ACTION Third RETURN text, half", "No action is named `Third`."],
  ])("%s is an error", (line, message) => {
    expect(call(line).errors).toEqual([message]);
  });

  test("a callee has no PAYLOAD, and its error is the caller's", () => {
    const plant = start(
      'DEFINE ACTION A\nON TOPIC "go" DO\n    CALL ACTION B\nDEFINE ACTION B\nDO\n    KEEP TOPIC "x" WITH PAYLOAD',
    );
    plant.publish("go", "1");
    expect([plant.failures[0].line, plant.messages[0].topic]).toEqual([6, "$SYS/Coreflux/Actions/A/Error"]);
  });

  test("calls that never end name their cycle", () => {
    const plant = start(
      "DEFINE ACTION Go\nON START DO\n    CALL ACTION A\nDEFINE ACTION A\nDO\n    CALL ACTION B\nDEFINE ACTION B\nDO\n    CALL ACTION A",
    );
    expect(plant.failures[0].message).toBe("Calls nest more than 100 deep: B → A → B.");
  });

  const python = [
    'CALL PYTHON "S.f"',
    "    WITH (PAYLOAD, PAYLOAD AS INT, PAYLOAD AS DOUBLE, TRUE, EMPTY)",
    "    RETURN AS {r}",
    'PUBLISH TOPIC "out" WITH {r}',
  ];

  test("Python gets raw text as a str and cast values as they are", () => {
    const { requests, out, notices } = runLines(python, "5", {
      answers: { "S.f": { kind: "text", text: "7", wasText: false } },
    });
    expect([requests[0].fields.args, out, [...notices]]).toEqual([
      '["5",5,5.0,true,null]',
      ["out 7"],
      ["python-result"],
    ]);
  });

  test("a Python exception gives null, is told, and the action goes on", () => {
    const { out, failures, messages } = runLines(python, "5", {
      answers: { "S.f": { kind: "failed", message: "boom" } },
    });
    expect([out, failures, messages.length]).toEqual([["out null"], [{ kind: "python", line: 3, message: "boom" }], 1]);
  });

  test.each(["MCP", "LLM", "AGENT"])(
    "CALL %s is recorded and answered, and with no answer stops the run",
    (service) => {
      const lines = [
        `CALL ${service} "R.t"`,
        '    WITH (prompt = "p" + PAYLOAD, n = 2)',
        "    RETURN AS {r}",
        'PUBLISH TOPIC "out" WITH {r}',
      ];
      const answered = runLines(lines, "1", { answers: { "R.t": { kind: "text", text: "fine" } } });
      expect([answered.requests[0].fields.args, answered.out]).toEqual(['{"prompt":"p1","n":2}', ["out fine"]]);
      expect(runLines(lines)).toMatchObject({ out: [], failures: [{ kind: "declined", line: 3 }] });
    },
  );
});

describe("statements newer than 2.22", () => {
  test("TRY makes casts strict, keeps earlier writes, and publishes no error", () => {
    const { out, failures } = runLines(
      [
        "TRY",
        '    PUBLISH TOPIC "a" WITH 1',
        '    SET "n" WITH PAYLOAD AS INT',
        "CATCH",
        '    PUBLISH TOPIC "b" WITH ERROR.SOURCE + " " + ERROR.MESSAGE',
        'PUBLISH TOPIC "c" WITH 1',
      ],
      "x",
    );
    expect([out, failures]).toEqual([["a 1", "b action:Probe `x` cannot be cast to INT.", "c 1"], []]);
  });

  test("a CATCH still has its error after a TRY inside it", () => {
    const { out } = runLines([
      "TRY",
      '    SET "n" WITH 1 / 0',
      "CATCH",
      "    TRY",
      '        SET "m" WITH PAYLOAD AS INT',
      "    CATCH",
      '        SET "m" WITH 0',
      '    PUBLISH TOPIC "b" WITH ERROR.MESSAGE',
    ]);
    expect(out).toEqual(["b An INT was divided by zero."]);
  });

  test("TRY does not hide what cannot run", () => {
    const { out, failures } = runLines([
      "TRY",
      '    SET "n" WITH SPLIT PAYLOAD USING CSV',
      "CATCH",
      '    PUBLISH TOPIC "b" WITH 1',
    ]);
    expect([out, failures[0].kind]).toEqual([[], "declined"]);
  });

  test("TRY does not hide a callee that is not here", () => {
    const { out, failures } = runLines(["TRY", "    CALL ACTION Elsewhere", "CATCH", '    PUBLISH TOPIC "b" WITH 1']);
    expect([out, failures]).toEqual([[], [{ kind: "declined", line: 4, message: "No action is named `Elsewhere`." }]]);
  });

  test("ON ERROR runs after an error, which is still told", () => {
    const plant = start(`${on('TOPIC "t"', "1 / 0")}ON ERROR\n    PUBLISH TOPIC "handled" WITH PAYLOAD`);
    expect([plant.publish("t", "p"), plant.failures.length]).toEqual([["handled p"], 1]);
  });

  test("SWITCH runs the first equal CASE, or DEFAULT", () => {
    const lines = [
      "SWITCH PAYLOAD",
      "    CASE 1 THEN",
      '        PUBLISH TOPIC "a" WITH 1',
      "    DEFAULT THEN",
      '        PUBLISH TOPIC "b" WITH 1',
    ];
    expect([runLines(lines, "1.0").out, runLines(lines, "2").out]).toEqual([["a 1"], ["b 1"]]);
  });

  test("FOR and WHILE obey BREAK and CONTINUE", () => {
    const body = [
      "    IF {v} == 2 THEN",
      "        CONTINUE",
      "    IF {v} == 4 THEN",
      "        BREAK",
      '    PUBLISH TOPIC "v" WITH {v}',
    ];
    expect(runLines(["FOR v IN PAYLOAD.list", ...body], '{"list":[1,2,3,4,5]}').out).toEqual(["v 1", "v 3"]);
    expect(runLines(['SET "v" WITH 0', "WHILE {v} < 9", '    SET "v" WITH {v} + 1', ...body]).out).toEqual([
      "v 1",
      "v 3",
    ]);
  });

  test("members are written, appended and deleted on a copy", () => {
    const lines = [
      "SET a AS OBJECT = {}",
      "SET a.b.c = 1",
      "SET a.list = [1]",
      'SET "copy" WITH {a}',
      "a.list.APPEND(2)",
      "DELETE a.b.c",
    ];
    expect(runLines([...lines, 'PUBLISH TOPIC "a" WITH {a}', 'PUBLISH TOPIC "copy" WITH {copy}']).out).toEqual([
      'a {"b":{},"list":[1,2]}',
      'copy {"b":{"c":1},"list":[1]}',
    ]);
  });
});
