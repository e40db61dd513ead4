// Runs the first example of each command's help, in a folder and against servers that have what the examples name.
import { beforeAll, expect } from "@jest/globals";
import { makeFolder, writeFiles } from "../support/folder.js";
import { COMMAND_PATHS, helpExamplesOf, programFor, wordsOf } from "../support/help-examples.js";
import { action } from "../support/probe-rules.js";
import { oven, recordingOf } from "../support/recording.js";
import { runLot, startLot } from "../support/run-lot.js";
import { slowTest } from "../support/slow-test.js";

const MODEL = `namespaceUri: urn:plant.example:filler
objects:
  - browseName: Plant
    organizedBy: /ua:Objects
    components:
      - browseName: Line1
        typeDefinition: ua:BaseObjectType
        components:
          - { browseName: Temperature, dataType: ua:Double }
          - { browseName: Speed, dataType: ua:Double }
          - { browseName: State, dataType: ua:String }
          - { browseName: Setpoint, dataType: ua:Double, accessLevel: CurrentRead | CurrentWrite }
        methods:
          - browseName: StartBatch
            inputArguments: [{ name: Batch, dataType: ua:String }, { name: Count, dataType: ua:UInt32 }]
`;

/** These need what a command further down the table leaves behind. */
const LAST = ["lot remove", "lot rollback", "lot secret remove"];

const cwd = makeFolder({
  "plant.lotnb": JSON.stringify([{ kind: 2, language: "lot", value: action("OldAlarm") }]),
  "fill.lot": action("CheckFillWeight"),
  "plant.test.yml":
    "tests:\n  - name: it stays calm\n    steps:\n      - advance: 1s\n      - expectNone: { topic: alerts/# }\n",
  "oven.lot": oven(90),
  "yesterday.jsonl": recordingOf([
    [0, "sensors/oven1/raw", "95"],
    [0, "alerts/oven1", "high"],
  ]),
  "filler.yml": MODEL,
  "logs/older.log": "",
  "recipe.csv": "flour,2\n",
});
const env = { XDG_CONFIG_HOME: makeFolder(), TMPDIR: makeFolder() };
const urls = { "mqtt://127.0.0.1:1883": "", "opc.tcp://127.0.0.1:4840": "" };

beforeAll(async () => {
  const files = makeFolder({ "Recipes/rye.csv": "rye,1\n", "recipe.csv": "old\n", "batch.log": "done\n" });
  const broker = startLot(["sandbox", "--empty", "--port", "0"], { cwd, env });
  const plc = startLot(["opcua", "serve", "filler.yml", "--files", files, "--port", "0"], { cwd, env });
  [urls["mqtt://127.0.0.1:1883"]] = await broker.waitFor(/mqtt:\/\/127\.0\.0\.1:\d+(?=\D)/);
  [urls["opc.tcp://127.0.0.1:4840"]] = await plc.waitFor(/opc\.tcp:\/\/127\.0\.0\.1:\d+(?=\D)/);
  const depot = { url: urls["mqtt://127.0.0.1:1883"] };
  writeFiles(cwd, { "lot.config.json": JSON.stringify({ targets: { depot }, exclude: ["plant/", "bakery"] }) });
  await runLot(["secret", "set", "OLD_TOKEN", "--target", "depot", "--yes"], { cwd, env, input: "old" });
});

const commands = COMMAND_PATHS.map((path) => [["lot", ...path].join(" "), path] as const).toSorted(
  ([a], [b]) => LAST.indexOf(a) - LAST.indexOf(b),
);

slowTest.each(commands)("the first example of `%s` works", async (_name, path) => {
  const [example] = await helpExamplesOf(path);
  const words = wordsOf(example).map((word) => urls[word] ?? word);
  const { command } = await programFor(words);
  const takes = (flag: string) => command.options.some(({ long }) => long === flag);
  // Nobody is there to say yes or to press Ctrl-C, and the usual ports may be someone else's.
  const added = Object.entries({ "--yes": [], "--for": ["1s"], "--port": ["0"] }).flatMap(([flag, value]) =>
    takes(flag) && (flag !== "--port" || command.name() !== "model") ? [flag, ...value] : [],
  );
  const run = startLot([...words, ...added], { cwd, env, input: "s3cret" });
  if (command.name() === "serve" && !takes("--for")) {
    await run.waitFor(/opc\.tcp:\/\//);
    expect((await run.stop()).stderr).not.toContain("error");
    return;
  }
  const { code, stderr } = await run.ended;
  expect(code === 0 ? "" : `exit ${code}: ${stderr}`).toBe("");
});
