// Each parser that we wrote, with its samples. `run` may refuse an input with a LotError; anything else is a failure.
import assert from "node:assert/strict";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Chalk } from "chalk";
import { SaxesParser } from "saxes";
import { RULES } from "../../rules/index.js";
import { parseDuration, renderDuration } from "../../src/base/duration.js";
import { LotError } from "../../src/base/errors.js";
import { parseBrokerFile } from "../../src/broker/connect/broker-file.js";
import { replyOfEnvelope, replyOfSentence } from "../../src/broker/protocol/reply.js";
import { loadBundle } from "../../src/compile/bundle-file.js";
import { compile } from "../../src/compile/compile.js";
import { readCells, renderCells } from "../../src/convert/convert.js";
import { EXAMPLE_TEST, renderAgentsFile } from "../../src/init/project-templates.js";
import { parseNodeId } from "../../src/language/literals/node-id.js";
import { beyondBaseline } from "../../src/lint/baseline.js";
import { lintProject } from "../../src/lint/lint-project.js";
import { BASE_TYPES } from "../../src/opcua/built-in-types.js";
import { parseServerUrl } from "../../src/opcua/client/connection/server-url.js";
import { spellNodeId } from "../../src/opcua/client/nodes/node-id.js";
import { listNodes } from "../../src/opcua/client/nodes/listing.js";
import { parseValue } from "../../src/opcua/client/nodes/parse-value.js";
import { parseBrowsePath, resolveNode } from "../../src/opcua/client/nodes/resolve.js";
import { loadTagSheet } from "../../src/opcua/mapping/route-files.js";
import { findTags } from "../../src/opcua/mapping/tags/find-tags.js";
import { parseTagSheet } from "../../src/opcua/mapping/tags/tag-sheet.js";
import { declaredTags } from "../../src/opcua/mapping/tags/tags-of-sheet.js";
import { compileOpcuaModel } from "../../src/opcua/model/compile-model.js";
import { renderDocs } from "../../src/opcua/model/output/render-docs.js";
import { renderNodeset } from "../../src/opcua/model/output/render-nodeset.js";
import { loadSymbols } from "../../src/opcua/model/symbols-file.js";
import { spaceOfNodeset } from "../../src/opcua/nodeset/file-space.js";
import { loadNodeset } from "../../src/opcua/nodeset/load-nodeset.js";
import { memberText } from "../../src/runtime/values/json.js";
import { parseBody } from "../../src/sandbox/protocol/commands/body.js";
import { parseCommand } from "../../src/sandbox/protocol/command-text.js";
import { checkScenario } from "../../src/scenario/file/check-scenario.js";
import { parseScenario } from "../../src/scenario/file/load-scenario.js";
import { renderReplay } from "../../src/scenario/replay/render-report.js";
import { replay } from "../../src/scenario/replay/replay.js";
import { reportOf } from "../../src/scenario/replay/report.js";
import { isRecord, jsonOrNothing } from "../../src/source/data/json-text.js";
import { KEYWORDS } from "../../src/syntax/keywords.js";
import { parseConfig } from "../../src/workspace/config.js";
import { decodeText, loadText } from "../../src/workspace/text-file.js";
import { archiveOf, contentOfArchive } from "../../src/compile/archive.js";
import { compileRegex } from "../../src/language/regex/regex.js";
import { parseEditEvent } from "../../src/lint/hook/event.js";
import { completionsAt, explanationAt } from "../../src/project/editing/complete.js";
import { fixture, row, workbook } from "../opcua/support/desk.js";
import { CASE_TEXTS } from "../support/lot-arbitraries.js";
import { projectOfTexts } from "../support/project.js";
import { checkConvert, checkLint, checkSource, unlessRefused } from "./laws.js";
import type { Samples } from "./mutate.js";

interface Target extends Samples {
  /** Its share of the inputs. */
  weight?: number;
  run: (text: string) => unknown;
}

export async function feed(name: string, input: Buffer): Promise<void> {
  try {
    await TARGETS[name].run(decodeText(input, name).text);
  } catch (error) {
    if (!(error instanceof LotError)) throw error;
  }
}

const read = (path: string) => readFileSync(path, "utf8");
const fencesOf = (path: string, tag: string) =>
  [...read(path).matchAll(new RegExp(`^\`\`\`${tag}\n([^]*?)^\`\`\``, "gm"))].map(([, text]) => text);

/** For the readers that take a path. */
async function onDisk(name: string, text: string, use: (path: string, folder: string) => unknown): Promise<void> {
  const folder = join(tmpdir(), `lot-fuzz-${process.pid}`);
  mkdirSync(folder, { recursive: true });
  try {
    writeFileSync(join(folder, name), text);
    await use(join(folder, name), folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const PLANT_TEXT = read("fixtures/plant/bottling.lotnb");
const PLANT = projectOfTexts({ "plant.lotnb": PLANT_TEXT });
const PLANT_CELLS = readCells("lotnb", "plant.lotnb", PLANT_TEXT, () => "");
const EXAMPLES = RULES.flatMap(({ examples }) => [examples.bad, examples.good]).filter(
  (each) => typeof each === "string",
);
const LOT_TEXTS = [...CASE_TEXTS, ...EXAMPLES];
const UNTIDY = { "old.lot": CASE_TEXTS.slice(0, 2).join("\n") };

/** Runs of the plant's cells, each with some cases. */
const NOTEBOOKS = LOT_TEXTS.filter((_text, index) => index % 5 === 0).map((value, index) => [
  ...PLANT_CELLS.slice(index % PLANT_CELLS.length).slice(0, 3),
  { kind: 2, language: "lot", value },
]);
const notebooksAs = (format: "lot" | "lotnb" | "md") => NOTEBOOKS.map((cells) => renderCells(format, cells).text);

const LOT_PIECES = [
  ...KEYWORDS,
  "{v}",
  "{a.b}",
  '"a/b"',
  "'1'",
  "--",
  "-- note",
  "//",
  "/*",
  "*/",
  "/* note */",
  "\nDEFINE ",
];
const MARKERS = [
  "\n-- %%\n",
  "\n-- %% markdown\n",
  "\n-- %% python A.py\n",
  "escaped",
  "\\u{d}",
  '{"kind":1}',
  "\n-- ",
];
const MARKDOWN_PIECES = [
  "\n```\n",
  "\n```lot\n",
  "\n```python\n",
  "\n~~~\n",
  "<!--",
  "-->",
  "\n> ",
  "\n- ",
  "\n# ",
  "**",
];
const YAML_PIECES = [
  "&a ",
  "*a",
  "<<: ",
  "- ",
  ": ",
  "? ",
  "!!",
  "|",
  "~",
  "\n---\n",
  ".inf",
  ".nan",
  "0x1F",
  "2026-01-05",
];

function source(name: string, format?: "lot" | "lotnb" | "md"): Target["run"] {
  return (text) => {
    checkSource(name, text);
    if (format) checkConvert(format, text);
  };
}

function mapList(name: string, bytes: Buffer): void {
  const { rows, vendor } = loadTagSheet(name, "Hall/Washer", bytes);
  const { tags, skipped } = declaredTags(rows, vendor.namespaces, {});
  assert.equal(tags.length + skipped.length, rows.length, "each row is a tag, or is named");
}

export const TARGETS: Record<string, Target> = {
  lot: { weight: 12, samples: LOT_TEXTS, pieces: LOT_PIECES, run: source("main.lot", "lot") },
  "marked-lot": { weight: 2, samples: notebooksAs("lot"), pieces: MARKERS, run: source("main.lot", "lot") },
  notebook: {
    weight: 2,
    samples: notebooksAs("lotnb"),
    pieces: ["\\n", "\\r", "\\t", "\\u0000", "```", "-- %%", "*/"],
    run: source("main.lotnb", "lotnb"),
  },
  "markdown-notebook": {
    weight: 2,
    samples: notebooksAs("md"),
    pieces: MARKDOWN_PIECES,
    run: source("main.lotnb.md", "md"),
  },
  markdown: { samples: notebooksAs("md"), pieces: MARKDOWN_PIECES, run: source("guide.md") },
  python: {
    samples: PLANT_CELLS.filter(({ language }) => language === "python").map(({ value }) => value),
    pieces: [
      "def ",
      "class ",
      "lambda ",
      "async ",
      "import ",
      "from x import *",
      '"""',
      "f'{",
      "*args",
      "**rest",
      "\\\n",
    ],
    run: (text) =>
      checkLint(
        projectOfTexts({
          "script.py": text,
          "calls.lot": PLANT_CELLS.filter(({ value }) => value.includes("CALL PYTHON"))
            .map(({ value }) => value)
            .join("\n"),
        }),
      ),
  },
  config: {
    samples: [read("fixtures/plant/lot.config.json"), ...fencesOf("docs/config.md", "json")],
    pieces: ["**", "{a,b}", "!(", "off", "error", "+/"],
    run: (text) =>
      onDisk("lot.config.json", text, (path) => {
        parseConfig(path, loadText(path).text);
        checkLint(projectOfTexts({ ...UNTIDY, "lot.config.json": text }));
      }),
  },
  agents: {
    samples: [renderAgentsFile({ listsTopics: true }), "## Never\n\n- Poll faster than 100 ms\n- Write to `$SYS`\n"],
    pieces: MARKDOWN_PIECES,
    run: (text) => checkLint(projectOfTexts({ ...UNTIDY, "AGENTS.md": text })),
  },
  baseline: {
    samples: [JSON.stringify({ format: 1, files: { "old.lot": { "action/A": { "topic-case": 2 } } } }, undefined, 2)],
    run: (text) =>
      onDisk("lot.baseline.json", text, (_path, root) => {
        const project = projectOfTexts(UNTIDY);
        beyondBaseline({ ...project, root }, lintProject(project));
      }),
  },
  bundle: {
    samples: [JSON.stringify(compile(PLANT), undefined, 2)],
    run: (text) => onDisk("bundle.json", text, loadBundle),
  },
  archive: {
    samples: [
      Buffer.from(archiveOf("plant", compile(PLANT).definitions))
        .toString("hex")
        .replace(/.{64}/g, "$&\n"),
    ],
    pieces: ["00", "ff", "ffffffff", "504b0304"],
    run: (text) => contentOfArchive(Buffer.from(text.replace(/[^\da-f]/g, ""), "hex")),
  },
  regex: {
    samples: ["^(?<lot>[A-Z]{2}\\d+)-(?:x|y)*?$", "(?ix) a (?'n'[^\\s-[b]]) \\k<n> (?<=\\p{Lu})(?#c)"],
    pieces: ["(?", "(?<", "[^", "\\", "{1,", "\\u00", "-["],
    run: (text) => compileRegex(text),
  },
  "hook-event": {
    samples: [
      '{"hook_event_name":"PostToolUse","tool_name":"multi_replace_string_in_file","cwd":"/a","tool_input":{"replacements":[{"filePath":"a.lot"}]}}',
    ],
    pieces: ["null", '"apply_patch"', '"input":"*** Add File: a.lot",', "[]"],
    run: (text) => parseEditEvent(text),
  },
  completion: {
    samples: LOT_TEXTS,
    pieces: LOT_PIECES,
    run(text) {
      const project = projectOfTexts({ "main.lot": text });
      for (const cell of project.cells) {
        for (const share of [0.3, 0.6, 0.8, 1]) {
          const offset = Math.floor(cell.text.length * share);
          completionsAt(project, cell, offset);
          explanationAt(project, cell, offset);
        }
      }
    },
  },
  broker: {
    samples: [
      "mqtt://127.0.0.1:1883\n",
      "# Line 1\nurl=wss://ci:pw@[::1]:8443/mqtt\nusername=ci\npassword=pw\ntlsInsecure=true\n",
    ],
    run: (text) => assert.doesNotMatch(parseBrokerFile(text, ".broker").address.url, /@/, "no login stays in the URL"),
  },
  scenario: {
    samples: [read("fixtures/plant/bottling.test.yml"), EXAMPLE_TEST, ...fencesOf("docs/testing.md", "yaml")],
    pieces: YAML_PIECES,
    run(text) {
      const scenario = parseScenario("plant.test.yml", text);
      if (!Array.isArray(scenario)) checkScenario(scenario, PLANT);
    },
  },
  recording: {
    samples: [
      ...fencesOf("docs/replay.md", "json")
        .slice(0, 1)
        .map((text) => text.replace("sensors/oven1/raw", "plant/line1/filler/grams")),
      '{"tst":"2026-03-01T06:00:00.138736Z+0000","topic":"config/line1/batch","qos":0,"retain":1,"payloadlen":1,"payload":"5"}\n{"tst":1772348400,"topic":"plant/line1/filler/grams","retain":0,"payload":"480"}\n{"tst":1772348400,"topic":"alerts/line1/fill","retain":0,"payload":"{\\"grams\\":480}"}\n',
    ],
    pieces: [
      '\n{"format":1,"filters":["a/#"]}\n',
      '\n{"gap":true}\n',
      '"encoding":"base64",',
      "null",
      "\\u0000",
      "$SYS/",
    ],
    async run(text) {
      const after = { project: PLANT, env: {} };
      const replayed = async (before?: typeof after) =>
        reportOf(await replay([Buffer.from(text)], "r.jsonl", { before, after, setup: {}, topics: [] }));
      assert.doesNotMatch(
        renderReplay(await replayed(), "r.jsonl", undefined, new Chalk({ level: 0 })),
        /[^\P{Cc}\n]/u,
        "a report holds no control character",
      );
      assert.equal((await replayed(after)).summary.different, 0, "a version does not differ from itself");
    },
  },
  model: {
    samples: readdirSync("fixtures/models")
      .filter((name) => name.endsWith(".yml"))
      .map((name) => read(`fixtures/models/${name}`)),
    pieces: YAML_PIECES,
    run: (text) =>
      onDisk("model.yml", text, async (path) => {
        const { model, diagnostics } = await compileOpcuaModel(path);
        assert(model ?? diagnostics.length > 0, "a refused model has a finding");
        if (!model) return;
        new SaxesParser().write(renderNodeset(model)).close();
        renderDocs(model);
      }),
  },
  symbols: {
    samples: [read("fixtures/models/filler.symbols.csv")],
    run: (text) => onDisk("model.symbols.csv", text, loadSymbols),
  },
  "tag-list": {
    samples: [
      'NodeId,Name,Topic,Unit\nns=2;s=Oven.Heat,Heat,oven/heat,°C\n"ns=2;s=A,B",Both,,\n',
      'Tags of line 1\n\nAddress;Tag name;Comment\n"ns=3;i=7";Speed;"two\nlines"\n',
      "ns=2;i=1\nnsu=urn:plant;s=Level\n",
    ],
    pieces: ["sep=;\n", "=1+1"],
    run: (text) => parseTagSheet(text, "tags.csv"),
  },
  "vendor-list": {
    samples: [
      read("fixtures/opcua/Washer.kepware.csv"),
      'Name;Data Type;Logical Address;Hmi Accessible\nA;Bool;%I0.0;True\n"B;1";"""T""";%M0;False\n',
    ],
    pieces: [" Array", "[2]", "Default", "#NAME?"],
    run: (text) => mapList("tags.csv", Buffer.from(text)),
  },
  worksheet: {
    samples: [
      [
        row("Name", "Data Type", "Logical Address"),
        row('<c r="A2"><v>1.5</v></c>', '<c t="s"><v>0</v></c>', "%M0"),
      ].join("\n"),
    ],
    pieces: [' r="XFD9"', ' t="b"', "<row/>", "<c/>", "_x0000_", "&#0;"],
    run: (text) => mapList("tags.xlsx", workbook({ "PLC Tags": text }, "<si><r><t>Int</t></r></si>")),
  },
  workbook: {
    samples: [fixture("Bottling.PLCTags.xlsx").toString("hex").replace(/.{64}/g, "$&\n")],
    pieces: ["00", "ff", "ffffffff", "504b0304"],
    run: (text) => mapList("tags.xlsx", Buffer.from(text.replace(/[^\da-f]/g, ""), "hex")),
  },
  nodeset: {
    samples: [read("fixtures/opcua/Bottling.OPCUA.xml"), read("fixtures/opcua/Values.xml")],
    pieces: [
      "ns=9;",
      "nsu=urn:a;",
      "svr=1;",
      "i=85",
      "i=22",
      "ListOf",
      ' IsForward="0"',
      ' ValueRank="0"',
      "<![CDATA[",
      "&a;",
      "INF",
    ],
    run: (text) =>
      onDisk("plc.xml", text, async (path) => {
        const space = spaceOfNodeset(await loadNodeset(path));
        await listNodes(space, (await resolveNode(space, "Objects")).node, { onProgress() {} });
        await findTags(space, "Objects", { onProgress() {} });
      }),
  },
  "node-id": {
    samples: ["ns=2;s=Oven.Heat", "i=85", "nsu=urn:a%3Bb;b=AQID", "ns=1;g=09087e75-8e5e-499b-954f-f2a9603db28a"],
    run(text) {
      const parsed = parseNodeId(text);
      const spelled = parsed && spellNodeId(parsed, []);
      if (spelled) assert.deepEqual(parseNodeId(spelled), parsed, "a NodeId reads back from its spelling");
    },
  },
  "browse-path": { samples: ["Objects/Plant/2:Line1", "/Objects/A&/B"], run: parseBrowsePath },
  "server-url": { samples: ["opc.tcp://127.0.0.1:4840/UA/Plant", "[::1]:4840"], run: parseServerUrl },
  "opcua-value": {
    samples: ["72.5", "[10, 20, 30]", "true", "2026-01-05T06:00:00Z", "0x1F", '["a", "b"]', "ns=2;i=7", "AQID"],
    run(text) {
      for (const base of BASE_TYPES) {
        const dataType = { name: base, base };
        unlessRefused(() => parseValue(text, { label: "Tag", dataType, isArray: undefined }, []));
      }
    },
  },
  command: {
    samples: LOT_TEXTS.slice(0, 20).map((text) => `-addAction ${text} -requestId 7`),
    run: (text) => parseBody(parseCommand(text, true).argument),
  },
  reply: {
    samples: ["Action 'Fill' added successfully.", '{"success":false,"errors":[{"message":"No","line":2}],"data":{}}'],
    run(text) {
      const envelope = jsonOrNothing(text);
      return isRecord(envelope) ? replyOfEnvelope(envelope) : replyOfSentence(text, ["Fill"]);
    },
  },
  payload: {
    samples: ['{"a": {"b": [1.10, {"c": "d"}]}, "e": null}'],
    run: (text) => memberText(text, ["a", "b", "1"]),
  },
  duration: {
    samples: ["500ms", "1.5s", "1h 30m"],
    run(text) {
      const ms = parseDuration(text);
      assert.equal(parseDuration(renderDuration(ms)), ms, "a duration reads back from its spelling");
    },
  },
};
