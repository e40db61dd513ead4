import { describe, expect, test } from "@jest/globals";
import { lot } from "../../src/base/dedent.js";
import { tagsOf } from "../../src/project/routes/tags.js";
import { start, type Setup } from "../support/runtime.js";

function event(type: string, settings: string[], setup: Setup = {}, more = "") {
  const lines = ['WITH SOURCE_TOPIC "kiln/+/firing"', ...settings].map((line) => `        ${line}`);
  return start([`DEFINE ROUTE R WITH TYPE ${type}`, "    ADD EVENT Save", ...lines, more].join("\n"), setup);
}

function queryFor(type: string, query: string, payload: string) {
  const plant = event(type, [`WITH QUERY "${query}"`], { env: { T: "o'k" }, secrets: { S: "s" } });
  plant.publish("kiln/k1/firing", payload);
  return plant.failures[0]?.message ?? plant.requests[0].fields.query;
}

describe("placeholders", () => {
  const json = '{"a":{"b":2.50},"name":"O\'Neil"}';

  test.each([
    ["{payload} {value.json}", "7", "7 7"],
    ["{payload.json.a.b} {value.json.a.b} {name}", json, "2.50 2.50 O'Neil"],
    ["{payload.csv.0} {payload.csv.2}", "a,b,c", "a c"],
    ["{topic} {source_topic} {topic.2}", "", "kiln/k1/firing kiln/k1/firing k1"],
    ["{timestamp} {timestamp.unix} {timestamp.unix_ms}", "", "2026-04-09T07:03:05.042Z 1775718185 1775718185042"],
    ["{timestamp.utc} {env.T} {secret.S}", "", "2026-04-09 07:03:05 o'k s"],
    ["CLEAN:{collection: c, document: {n: {payload}}}", "1", "CLEAN:{collection: c, document: {n: 1}}"],
    ["{payload.json.none} {topic.0} {none}", "{}", "null {topic.0} {none}"],
  ])("%s", (template, payload, filled) => {
    expect(queryFor("MONGODB", template, payload)).toBe(filled);
  });

  test("in SQL a value is escaped inside quotes, and outside them must be a number", () => {
    expect(queryFor("POSTGRESQL", "VALUES ('it''s {name}', {payload.json.a.b}, {env.T})", json)).toBe(
      "VALUES ('it''s O''Neil', 2.50, o'k)",
    );
    expect(queryFor("POSTGRESQL", "IN ({payload})", "1, 2")).toBe("IN (1, 2)");
    expect(queryFor("POSTGRESQL", "VALUES ({payload})", "1); DROP TABLE t")).toBe(
      "`{payload}` stands outside quotes and is not a number, so a broker refuses the query.",
    );
  });
});

describe("events", () => {
  const settings = ['WITH QUERY "SELECT 1"', 'WITH DESTINATION_TOPIC "answers/+"'];

  test("an answer goes to the destination, with the source's wildcard", () => {
    const plant = event("MYSQL", settings, { answers: { "R.Save": { kind: "text", text: "[1]" } } });
    expect(plant.publish("kiln/k1/firing")).toEqual(["answers/k1 [1]"]);
  });

  test("an event is awaited only if something listens to its destination", () => {
    const alone = event("MYSQL", settings);
    const heard = event("MYSQL", settings, {}, 'DEFINE ACTION A\nON TOPIC "answers/#" DO\n    KEEP TOPIC "x" WITH 1');
    for (const plant of [alone, heard]) plant.publish("kiln/k1/firing");
    expect([alone.requests[0].isAwaited, heard.requests[0].isAwaited, [...alone.notices]]).toEqual([
      false,
      true,
      ["unanswered-event"],
    ]);
  });

  test("a REST event fills its endpoint, headers and body, and may run on a timer", () => {
    const plant = event(
      "REST_API",
      [
        "WITH EVERY 1 MINUTE",
        'WITH DESTINATION_TOPIC "reply"',
        'WITH METHOD "POST"',
        'WITH ENDPOINT "/k/{topic.2}"',
        "WITH HEADERS",
        '    ADD "Key" "{secret.S}"',
        'WITH BODY "{payload}"',
      ],
      { secrets: { S: "s" } },
    );
    plant.publish("kiln/k1/firing", "9");
    plant.advance(120_000);
    expect(plant.requests[0].fields).toEqual({ method: "POST", endpoint: "/k/k1", headers: '{"Key":"s"}', body: "9" });
    expect(plant.requests).toHaveLength(3);
  });

  test("an event on a timer does not load without a destination", () => {
    const { failures } = event("REST_API", ["WITH EVERY 1 MINUTE"]);
    expect(failures).toMatchObject([
      { kind: "error", message: expect.stringContaining("needs a `DESTINATION_TOPIC`") },
    ]);
  });

  test("ERROR.SOURCE names the route and its event", () => {
    const plant = event("POSTGRESQL", [
      'WITH QUERY "SELECT {payload}"',
      "ON ERROR",
      '    PUBLISH TOPIC "why" WITH ERROR.SOURCE',
    ]);
    expect(plant.publish("kiln/k1/firing", "text")).toEqual(["why route:R/Save"]);
  });

  test("TRIGGER runs an event with its own data, and GET MODEL with no row gives {}", () => {
    const action = lot`
      DEFINE ACTION A
      ON TOPIC "go" DO
          TRIGGER "R" TO 5 FOR "Save"
          PUBLISH TOPIC "row" WITH GET MODEL "Batch" FROM "R" WHERE id == PAYLOAD
          TRIGGER "R" TO 5 FOR "Safe"`;
    const plant = event(
      "MYSQL",
      ['WITH QUERY "VALUES ({payload})"'],
      { answers: { "R.Batch": { kind: "nothing" } } },
      action,
    );
    expect(plant.publish("go", "7")).toEqual(["row {}"]);
    expect(plant.requests.map(({ fields }) => fields)).toEqual([{ query: "VALUES (5)" }, { args: '{"id":7}' }]);
    expect(plant.failures[0].message).toBe("`R` has no event or mapping `Safe`.");
  });

  test("STORE IN sends the rows that its WHEN lets through, and a type that stores nothing drops them", () => {
    const model =
      'DEFINE MODEL M WITH TOPIC "m"\n    ADD INT "n" WITH TOPIC "raw" AS TRIGGER\n    STORE IN "R" WITH TABLE "t" WHEN {n} > 1';
    const [database, mail] = [event("MYSQL", [], {}, model), event("EMAIL", [], {}, model)];
    for (const plant of [database, mail]) for (const payload of ["1", "2"]) plant.publish("raw", payload);
    expect(database.requests).toMatchObject([{ kind: "row", owner: "R", name: "t", fields: { row: '{"n":2}' } }]);
    expect([mail.requests, [...mail.notices]]).toEqual([[], ["dropped-row"]]);
  });

  test("a topic from a variable that is not set is an error", () => {
    const { failures } = start(
      'DEFINE ROUTE R WITH TYPE MYSQL\n    ADD EVENT E\n        WITH SOURCE_TOPIC GET ENV "T"',
    );
    expect(failures).toEqual([{ kind: "error", line: 2, message: "The variable `T` is not set." }]);
  });
});

test("a bridge forwards its outbound mappings, with + and # carried over", () => {
  const mapping = (name: string, from: string, to: string, direction: string) =>
    `    ADD MAPPING ${name}\n        WITH SOURCE_TOPIC "${from}"\n        WITH DESTINATION_TOPIC "${to}"\n        WITH DIRECTION "${direction}"\n`;
  const plant = start(
    `DEFINE ROUTE B WITH TYPE MQTT_BRIDGE\n${mapping("Up", "s/+/#", "far/+/s/#", "out")}${mapping("Down", "s/#", "x/#", "in")}`,
  );
  plant.publish("s/a/b/c", "1");
  expect(plant.requests.map(({ fields }) => fields)).toEqual([{ topic: "far/a/s/b/c", payload: "1" }]);
});

describe("tags", () => {
  function tag(...settings: string[]) {
    const head =
      'DEFINE ROUTE Plc WITH TYPE OPCUA\n    ADD MAPPING M\n        WITH SOURCE_TOPIC "plc"\n        ADD TAG T';
    const plant = start(
      [head, ...['ADDRESS "ns=2;i=1"', ...settings].map((line) => `            WITH ${line}`)].join("\n"),
    );
    const [route] = plant.definitions;
    return {
      ...plant,
      read: (...values) =>
        values.flatMap((value) => plant.after(() => plant.runtime.takeReading(route, tagsOf(route)[0], value))),
    };
  }

  test("a reading is scaled, clamped and then rounded, to two places by default", () => {
    expect(tag("SCALING 0.1", "OFFSET -40", "MAX_VALUE 100").read(615.55, 9000)).toEqual(["plc/T 21.56", "plc/T 100"]);
    expect([tag().read(0.004), tag("DECIMAL_PLACES 3").read(0.004)]).toEqual([["plc/T 0"], ["plc/T 0.004"]]);
  });

  test("a deadband counts from the last value published, and without one each reading goes out", () => {
    expect(tag("DEADBAND 0.3").read(0.4, 0.6, 0.7, 0.5)).toEqual(["plc/T 0.4", "plc/T 0.7"]);
    expect(tag().read(1, 1)).toEqual(["plc/T 1", "plc/T 1"]);
  });

  test("booleans, text, arrays and 64-bit counters go out as they are", () => {
    expect(tag().read(true, "on", [1.234, 2], 9007199254740993n)).toEqual([
      "plc/T true",
      "plc/T on",
      "plc/T [1.23,2]",
      "plc/T 9007199254740993",
    ]);
  });

  test("PUBLISH_MODE JSON says that its shape is our own", () => {
    const plant = tag('PUBLISH_MODE "JSON"', 'UNIT "bar"');
    expect(plant.read(21.5)).toEqual(['plc/T {"value":21.5,"unit":"bar","timestamp":"2026-04-09T07:03:05.042Z"}']);
    expect([...plant.notices]).toEqual(["tag-json"]);
  });

  test.each([
    ["BOOLEAN", "True", "true"],
    ["INT16", "-32768", "-32768"],
    ["INT16", "32768", "`32768` cannot be written to `T`, which is INT16."],
    ["UINT16", "1.5", "`1.5` cannot be written to `T`, which is UINT16."],
    ["FLOAT", "fast", "`fast` cannot be written to `T`, which is FLOAT."],
    ["STRING", "fast", "fast"],
  ])("a %s tag takes %j as %j", (type, payload, result) => {
    const plant = tag(`DATA_TYPE "${type}"`, "WRITABLE true", 'DESTINATION_TOPIC "set"');
    plant.publish("set", payload);
    expect(plant.failures[0]?.message ?? plant.requests[0].fields.value).toBe(result);
  });

  test("a tag that is not WRITABLE writes nothing", () => {
    const plant = tag('DESTINATION_TOPIC "set"');
    plant.publish("set", "1");
    expect(plant.requests).toEqual([]);
  });
});
