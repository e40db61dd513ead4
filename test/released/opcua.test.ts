// The OPC UA commands, against `lot opcua serve` with the model and the symbols file of the release.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "@jest/globals";
import { makeFolder, writeFiles } from "../support/folder.js";
import { startLot } from "../support/run-lot.js";
import { factsOfJson } from "./support/facts.js";
import { copyOf, expectExit, readText, RELEASE, releasedInterface } from "./support/release.js";

const { expectFacts, expectJson } = releasedInterface("opcua");

const cwd = copyOf("machine", { "files/recipe.txt": "flour", "notes.txt": "salt" });
const options = { cwd, env: { XDG_CONFIG_HOME: makeFolder() } };
let url = "";

beforeAll(async () => {
  const server = startLot(["opcua", "serve", "mixer.yml", "--port", "0", "--files", "files"], options);
  [url] = await server.waitFor(/opc\.tcp:\/\/127\.0\.0\.1:\d+/);
});

const argsOf = (command: string, ...more: string[]) => [
  "opcua",
  ...command.split(" "),
  url,
  ...more,
  "--timeout",
  "2m",
];

test.concurrent.each([
  ["browse", ["Mixer"], 0],
  ["read", ["Mixer/State", "Mixer/Weights", "Mixer/Speed", "Mixer/Missing"], 1],
  ["write", ["Mixer/Speed", "150", "--yes"], 0],
  ["call", ["Mixer/Start", "30", "--yes"], 0],
  ["file ls", [], 0],
  ["file stat", ["FileSystem/recipe.txt"], 0],
  ["file get", ["FileSystem/recipe.txt"], 0],
  ["file put", ["FileSystem", "notes.txt", "--yes"], 0],
])("`lot opcua %s` keeps its JSON", async (command, args, code) => {
  await expectJson(command, code, argsOf(command, ...args), options);
});

test.concurrent("`lot opcua watch` keeps its JSON", async () => {
  const watch = startLot(argsOf("watch", "Mixer/Speed", "--format", "json"), options);
  const [line] = await watch.waitFor(/^\{.*\n/m);
  expectFacts("watch", factsOfJson(JSON.parse(line)));
  expect((await watch.stop()).code).toBe(130);
});

// The model has been edited since its nodes were first numbered, so only the symbols file gives the route's NodeIds.
test.concurrent(
  "the stored route still matches the served model, and `check` keeps the ids of its findings",
  async () => {
    const route = readText(cwd, "mixer.lot");
    const outdated = route
      .replace("MixerOpcua", "Outdated")
      .replaceAll("ns=2", "ns=3")
      .replace('"ns=3;i=1016"', '"ns=3;i=9999"')
      .replace('"INT32"', '"STRING"')
      .replace("WITH DECIMAL_PLACES 12", 'WITH WRITABLE true\n            WITH DESTINATION_TOPIC "drift/set"');
    const folder = makeFolder({ "mixer.lot": route, "outdated.lot": outdated });
    const args = ["opcua", "check", "--endpoint", url, "--timeout", "2m"];
    const { diagnostics } = await expectJson("check", 1, args, { ...options, cwd: folder });
    expectFacts(
      "check's findings",
      diagnostics.map(({ rule }) => rule),
    );
    expect(diagnostics.filter(({ file, severity }) => file === "mixer.lot" && severity === "error")).toEqual([]);
  },
);

test.concurrent(
  "`lot opcua model` keeps the stored NodeIds, and replaces its stored output without --force",
  async () => {
    const edited = readText(cwd, "mixer.yml").replace(
      "    components:\n",
      "$&      - { browseName: Added, dataType: ua:Byte }\n",
    );
    const folder = copyOf("machine", { "mixer.yml": edited });
    await expectExit(0, ["opcua", "model", "mixer.yml", "-o", "Mixer.NodeSet2.xml", "--docs", "mixer.md"], {
      cwd: folder,
    });
    const stored = readText(RELEASE, "machine", "mixer.symbols.csv").trim().split("\n");
    const symbols = readText(folder, "mixer.symbols.csv").trim().split("\n");
    expect(symbols).toEqual(expect.arrayContaining([...stored, "Mixer_Added,1027,Variable"]));
    expect(readText(folder, "Mixer.NodeSet2.xml")).toMatch(/NodeId="ns=1;i=1025" BrowseName="1:Drift"/);

    writeFiles(folder, { "mixer.yml": edited.replace("ua:Byte", "Byte") });
    const { diagnostics } = await expectJson("model", 1, ["opcua", "model", "mixer.yml"], { cwd: folder });
    expect(diagnostics).toMatchObject([{ rule: "opcua-model" }]);
  },
);

test.concurrent("the stored record of a trusted server is obeyed", async () => {
  const { certificate, ownCertificate } = await expectJson("probe", 0, argsOf("probe"), options);
  expect(certificate.isTrusted).toBe(false);
  const identity = join(options.env.XDG_CONFIG_HOME, "lot", "opcua", "client");
  expect(ownCertificate.path).toBe(join(identity, "certificate.der"));
  expect(existsSync(join(identity, "key.pem"))).toBe(true);

  // The simulator has another port and a new certificate at each start.
  const stored = readText(RELEASE, "servers", "127.0.0.1_48400.json");
  const record = stored.replace(/\b[\dA-F]{40}\b/, certificate.sha1).replace(/\b[\dA-F]{64}\b/, certificate.sha256);
  const env = { XDG_CONFIG_HOME: makeFolder({ [`lot/opcua/servers/127.0.0.1_${new URL(url).port}.json`]: record }) };
  const probe = await expectJson("probe that is refused", 3, argsOf("probe"), { cwd, env });
  expect(probe.certificate.isTrusted).toBe(true);
  expect(probe.error).toContain("was secured before");
});

test.concurrent("a value that does not fit exits 2", async () => {
  await expectExit(2, argsOf("write", "Mixer/Speed", "fast", "--yes"), options);
});
