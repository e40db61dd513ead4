import { expect, test } from "@jest/globals";
import { lot } from "../../../src/base/dedent.js";
import { checkRoute } from "../../../src/opcua/mapping/check/check-route.js";
import { makeFolder, notebook } from "../../support/folder.js";
import { projectOfTexts } from "../../support/project.js";
import type { Plc } from "../support/plc.js";
import { slowTest } from "../../support/slow-test.js";

function routeOf(url: string, tags: string[][], note = "", name = "Line") {
  const lines = tags.flatMap(([address, dataType, ...more], index) => [
    `        ADD TAG T${index + 1}`,
    ...[`ADDRESS ${address}`, `DATA_TYPE "${dataType}"`, ...more].map((setting) => `            WITH ${setting}`),
  ]);
  const head = [
    `DEFINE ROUTE ${name} WITH TYPE OPCUA`,
    `    ${note}`,
    "    ADD OPCUA_CONFIG",
    `        WITH ENDPOINT_URL "${url}"`,
    "    ADD MAPPING All",
  ];
  return [...head, ...lines, ""].join("\n");
}

export function checkTests(plc: Plc) {
  async function check(text: string) {
    const [entry] = projectOfTexts({ "line.lot": text }).entries;
    const { diagnostics } = await plc.session((session) => checkRoute(session, entry, entry.definition, undefined));
    return diagnostics.map(
      ({ line, severity, rule, message, help }) => `${line} ${severity} ${rule}: ${message} ${help}`,
    );
  }

  test("finds each kind of fault at its line, and never writes", async () => {
    const text = routeOf(plc.url, [
      ['"ns=2;s=Line1.Gone"', "FLOAT"],
      ['"ns=2;s=Line1.Count"', "INT16"],
      ['"ns=2;s=Line1.Temperature"', "FLOAT", "WRITABLE true"],
      ['"ns=2;s=Line1.Flow"', "DOUBLE"],
      ['"ns=2;s=Types.Pair"', "INT32"],
      ['"ns=2;s=Types.Flag"', "BOOLEAN", "IS_ARRAY true"],
      ['"ns=2;s=Types.Span"', "DOUBLE"],
      ['"ns=2;s=Line1"', "INT16"],
      ['"ns=2;i=12x"', "INT16"],
    ]);
    const event = lot`
      ADD EVENT Ask
          WITH QUERY '{"operation": "READ", "node_id": "ns=2;s=Line1.Setpoint", "data_type": "INT32"}'`;
    expect(await check(text + event.replace(/^/gm, "    "))).toMatchInlineSnapshot(`
     [
       "7 error opcua-missing-node: Tag \`T1\`: The server has no node ns=2;s=Line1.Gone (BadNodeIdUnknown). \`lot opcua browse\` lists what the server has now.",
       "11 error opcua-wrong-type: Tag \`T2\` says INT16, but the node is of type UInt32. Write "UINT32".",
       "15 error opcua-not-writable: Tag \`T3\` writes to ns=2;s=Line1.Temperature, which the server does not let this login write. Allow writing in the PLC's project, or take the write out of the route.",
       "17 warning opcua-bad-status: Tag \`T4\` reads BadSensorFailure. The node exists, so look at the device behind it and at this login's rights.",
       "21 error opcua-wrong-type: Tag \`T5\` names an array. Add \`WITH IS_ARRAY true\`.",
       "25 error opcua-wrong-type: Tag \`T6\` says IS_ARRAY, but the node holds one value. Take IS_ARRAY out.",
       "28 error opcua-wrong-type: Tag \`T7\` says DOUBLE, but the node is of type Range (Structure), for which no DATA_TYPE is documented. Map its member variables instead.",
       "30 error opcua-wrong-type: Tag \`T8\` names ns=2;s=Line1, which has no value: its class is Object. Name one of the variables below it.",
       "33 error opcua-missing-node: Tag \`T9\`: \`ns=2;i=12x\` is not a NodeId. Write it as ns=2;s=Name, or set USE_BROWSE_PATH true if the route's addresses are paths.",
       "36 error opcua-wrong-type: Event \`Ask\` says INT32, but the node is of type Float. Write "FLOAT".",
     ]
    `);
    expect([...plc.sent("Write"), ...plc.sent("Call")]).toEqual([]);
  });

  test("is quiet for both forms of a quoted address, other names of a type, subtypes, enumerations and a time as text", async () => {
    const text = routeOf(plc.url, [
      [String.raw`"ns=2;s=\"Tank\".\"Level\""`, "INT16", "WRITABLE true"],
      [`'ns=2;s="Tank"."Level"'`, "int16"],
      ['"nsu=urn:example:plant;s=Line1.Temperature"', "FLOAT32"],
      ['"ns=2;s=Types.Delay"', "FLOAT64"],
      ['"ns=2;s=Line1.State"', "INT32"],
      ['"ns=2;s=Types.Anything"', "INT16"],
      ['"ns=2;s=Types.When"', "STRING"],
    ]);
    expect(await check(text)).toEqual([]);
  });

  test("reports a shifted namespace once, and checks its tags where they are now", async () => {
    const tags = [
      ['"ns=3;s=Line1.Count"', "UINT32"],
      ['"ns=3;s=Line1.State"', "INT32"],
      ['"ns=3;s=Line1.Setpoint"', "DOUBLE"],
    ];
    expect(await check(routeOf(plc.url, tags, "// ns=3 is urn:example:plant"))).toMatchInlineSnapshot(`
     [
       "2 error opcua-namespace-shift: The namespace urn:example:plant has moved from ns=3 to ns=2. The route has 3 addresses in ns=3, which is now urn:example:other. Write ns=2 in those addresses and in this comment, or let \`lot opcua map --update\` do it.",
       "14 error opcua-wrong-type: Tag \`T3\` says DOUBLE, but the node is of type Float. Write "FLOAT".",
     ]
    `);
    expect(await check(routeOf(plc.url, tags))).toEqual([
      expect.stringMatching(/opcua-namespace-shift.* has them in ns=2/),
      expect.stringContaining("opcua-wrong-type"),
    ]);
    expect(await check(routeOf(plc.url, tags, "// ns=3 is urn:example:old"))).toEqual([
      expect.stringContaining("has no namespace urn:example:old"),
    ]);
  });

  test("reports in lint's formats, from a notebook, against --endpoint", async () => {
    const cwd = makeFolder({
      "line.lotnb": notebook(routeOf("opc.tcp://127.0.0.1:1", [['"ns=2;s=Line1.Gone"', "FLOAT"]])),
    });
    const { code, stdout } = await plc.run(["opcua", "check", "--endpoint", plc.url, "--format", "sarif"], { cwd });
    expect(code).toBe(1);
    expect(JSON.parse(stdout).runs[0].results).toMatchObject([{ ruleId: "opcua-missing-node", level: "error" }]);
  });

  slowTest("points out a reading that would be published as 0, and does not fail on it", async () => {
    const tenths = ['"ns=2;s=Types.Tenths"', "FLOAT", "IS_ARRAY true"];
    const count = ['"ns=2;s=Line1.Count"', "UINT32"];
    const text = routeOf(plc.url, [
      [...tenths, "DECIMAL_PLACES 0"],
      [...tenths, "DECIMAL_PLACES 0", "SCALING 1000"],
      [...tenths, "DECIMAL_PLACES 1"],
      [...count, "SCALING 0.000001"],
      [...count, "OFFSET -1200"],
      [...count, "SCALING 0.000001", 'DECIMAL_PLACES GET ENV "PLACES"'],
    ]);
    const words = ["opcua", "check", "--format", "json", "--max-warnings", "0"];
    const { code, stdout } = await plc.run(words, { cwd: makeFolder({ "line.lot": text }) });
    expect(code).toBe(0);
    expect(
      JSON.parse(stdout).diagnostics.map(({ severity, rule, message }) => `${severity} ${rule}: ${message}`),
    ).toEqual([
      "info opcua-rounded-to-zero: Tag `T1` reads 0.1, which is published as 0 at 0 decimal places.",
      "info opcua-rounded-to-zero: Tag `T4` reads 1200, which is published as 0 at 2 decimal places.",
    ]);
  });

  slowTest("checks the other routes when one server cannot be reached or one route does not parse", async () => {
    const tags = [['"ns=2;s=Line1.Flow"', "DOUBLE"]];
    const cwd = makeFolder({
      "a.lot": routeOf("opc.tcp://127.0.0.1:1", tags, "", "Down"),
      "b.lot": routeOf(plc.url, tags, "", "Up") + routeOf(plc.url, tags, "", "Also"),
      "c.lot": "DEFINE ROUTE Broken WITH TYPE OPCUA\n    ADD TAG Lost\n",
    });
    const { code, stdout, stderr } = await plc.run(["opcua", "check", "--format", "json"], { cwd });
    expect(code).toBe(3);
    expect(
      JSON.parse(stdout)
        .diagnostics.map(({ file, rule }) => `${file} ${rule}`)
        .sort(),
    ).toEqual(["b.lot opcua-bad-status", "b.lot opcua-bad-status", "c.lot syntax"]);
    expect(stderr).toContain("Down could not be checked. 127.0.0.1 refused the connection on port 1.");
    expect(plc.sent("CreateSession")).toHaveLength(1);
  });
}
