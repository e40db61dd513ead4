// The packaged extension in a real VS Code. The tests of each group go on from where the one before left off.
import { execFileSync } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "@jest/globals";
import { manifest, root } from "../../scripts/root.js";
import { makeFolder, writeFiles } from "../support/folder.js";
import { LOT } from "../support/run-lot.js";
import { openInCodeServer } from "./code-server.js";

const VSIX = join(root, "editors", "vscode", `lot-${manifest.version}.vsix`);

const ROUTE = `DEFINE ROUTE FillerPlc WITH TYPE OPCUA
    ADD OPCUA_CONFIG
        WITH ENDPOINT_URL "opc.tcp://127.0.0.1:4840"
    ADD MAPPING Filler
        WITH EVERY 500 MILLISECONDS
        ADD TAG NetWeight
            WITH ADDRESS "ns=2;s=Filler.NetWeight"
            WITH DATA_TYPE "DOUBLE"
            WITH SOURCE_TOPIC "plant/line1/grams"`;

const ACTION = `DEFINE ACTION CheckFill
ON TOPIC "plant/+/grams" DO
    SET "grams" WITH PAYLOAD AS DOUBLE
    CALL ACTION RaiseAlert WITH grams = {grams}`;

const cellsWith = (route, action) => [
  { kind: 2, language: "lot", value: route, owner: { team: "filling" } },
  { kind: 2, language: "lot", value: action },
  { value: "kept: true", language: "no-such-language", kind: 2 },
];
/** With tabs and CRLF, which a save must keep. */
const notebookOf = (cells) => `${JSON.stringify({ revision: 7, cells }, undefined, "\t")}\n`.replaceAll("\n", "\r\n");

const FILES = {
  "lot.config.json": '{ "exclude": ["broken.lotnb"] }',
  "filler.lotnb": notebookOf(cellsWith(ROUTE, ACTION)),
  "broken.lotnb": '[{"kind": 2,',
  "alerts.lot": `DEFINE ACTION RaiseAlert
INPUT grams AS DOUBLE
DO
    IF {grams} < 495 THEN
        PUBLISH TOPIC "alerts/fill" WITH {grams}

DEFINE ACTION LogWeight
ON TOPIC "plant/line1/grams" DO
    PUBLISH TOPIC "processed/line1/grams" WITH PAYLOAD AS DOUBLE
`,
  "filler.test.yml": `tests:
  - name: a light bottle raises an alert
    steps:
      - publish: { topic: plant/line1/grams, payload: 480 }
      - expect: { topic: alerts/fill, payload: 480 }
  - name: a full bottle (500 g) raises one too
    steps:
      - publish: { topic: plant/line1/grams, payload: 500 }
      - expect: { topic: alerts/fill }
`,
};

let folder, editor, page;

beforeAll(() => {
  execFileSync(process.execPath, ["scripts/extension.js"], { cwd: root });
});

afterEach(() => editor?.screenshot(expect.getState().currentTestName.replace(/\W+/g, "-")));

/** The editor shows a space as a no-break one. */
const lineWith = (text) =>
  page.locator(".view-line:visible", { hasText: new RegExp(text.replaceAll(" ", "\\s")) }).first();
const squiggle = () => page.locator(".notebookOverlay .squiggly-warning");
const status = (text) => page.locator(".statusbar-item", { hasText: text });

/** Puts the cursor in the middle of a piece that has one colour. */
const clickOn = (line, word) => lineWith(line).locator("span span", { hasText: word }).first().click();

async function endOf(line) {
  await lineWith(line).click();
  await page.keyboard.press("End");
}

describe("with nothing else installed", () => {
  beforeAll(async () => {
    folder = join(makeFolder(), "bottling");
    writeFiles(folder, FILES);
    ({ page } = editor = await openInCodeServer(folder, [VSIX]));
  });
  afterAll(async () => {
    await editor?.stop();
  });

  test("runs its own copy of lot, and says so", async () => {
    expect(await status("built in").innerText()).toContain(`lot ${manifest.version} (built in)`);
  });

  test("follows a topic from a file into a cell of a closed notebook", async () => {
    await editor.openFile("alerts.lot");
    await clickOn("ON TOPIC", "plant/line1/grams");
    await page.keyboard.press("F12");
    await page.locator(".notebookOverlay .monaco-editor.focused .view-line", { hasText: "SOURCE_TOPIC" }).waitFor();
    expect(await page.locator(".tab.active").innerText()).toContain("filler.lotnb");
  });

  test("completes a route's setting", async () => {
    await endOf("ENDPOINT_URL");
    await page.keyboard.type("\nWITH USE_SEC", { delay: 30 });
    await page.locator(".suggest-widget .monaco-list-row.focused", { hasText: "USE_SECURITY" }).waitFor();
    await editor.screenshot("completion");
    await page.keyboard.press("Tab");
    await page.keyboard.type(" false");
    await page.keyboard.press("Escape");
    await lineWith("USE_SECURITY false").waitFor();
    expect(await lineWith("USE_SECURITY false").count()).toBe(1);
  });

  test("underlines a mistake that is typed in a cell", async () => {
    await endOf("CALL ACTION");
    await page.keyboard.type('\nPUBLISH TOPIC "state/+/last" WITH {grams}', { delay: 30 });
    await page.keyboard.press("Escape");
    await squiggle().first().waitFor();
    // The editor draws a line anew with each report of the server, and for that moment it has no box.
    let [underline, line] = [null, null];
    while (!underline || !line || (await squiggle().count()) !== 1) {
      await sleep(100);
      [underline, line] = [await squiggle().first().boundingBox(), await lineWith("PUBLISH TOPIC").boundingBox()];
    }
    expect(Math.round(underline.y)).toBe(Math.round(line.y));
  });

  test("shows who publishes and reads a topic", async () => {
    await clickOn("ON TOPIC", "plant/+/grams");
    await editor.command("Show or Focus Hover");
    expect(await page.locator(".monaco-hover:visible", { hasText: "Published by" }).innerText()).toContain("FillerPlc");
    await editor.screenshot("hover");
    await page.keyboard.press("Escape");
  });

  test("mends the mistake with a quick fix", async () => {
    await clickOn("PUBLISH TOPIC", "PUBLISH");
    await page.locator(".notebookOverlay .lightBulbWidget:visible").waitFor();
    await page.keyboard.press("Control+.");
    await page.locator(".action-widget .monaco-list-row", { hasText: "Write `KEEP TOPIC`" }).waitFor();
    await editor.screenshot("quick-fix");
    await page.keyboard.press("Enter");
    await squiggle().waitFor({ state: "detached" });
    expect(await lineWith('KEEP TOPIC "state').count()).toBe(1);
  });

  test("saves the notebook with its unknown keys, indent and line ends", async () => {
    await page.keyboard.press("Control+s");
    const read = () => readFileSync(join(folder, "filler.lotnb"), "utf8");
    while (!read().includes("KEEP")) await sleep(50);
    const route = ROUTE.replace('4840"', '4840"\n        WITH USE_SECURITY false');
    expect(read()).toBe(notebookOf(cellsWith(route, `${ACTION}\n    KEEP TOPIC "state/+/last" WITH {grams}`)));
  });

  test("goes from a cell to a definition in another file, in colour", async () => {
    await clickOn("CALL ACTION", "RaiseAlert");
    await page.keyboard.press("F12");
    await page.locator(".tab.active", { hasText: "alerts.lot" }).waitFor();
    await status("Ln 1, Col 15").waitFor();
    const colours = await lineWith("IF")
      .locator("span span")
      .evaluateAll((spans) => spans.map(({ className }) => className));
    expect(new Set(colours).size).toBeGreaterThan(3);
  });

  test("reads an unsaved config, and gives it its schema", async () => {
    await editor.openFile("lot.config.json");
    await lineWith("exclude").click();
    await page.keyboard.press("Home");
    await page.keyboard.press("ArrowRight");
    await page.keyboard.type('"brokerV', { delay: 30 });
    await page.keyboard.press("Control+Space");
    await page.locator(".suggest-widget .monaco-list-row", { hasText: "brokerVersion" }).waitFor();
    await page.keyboard.press("Escape");
    await editor.command("View: Focus Problems");
    expect(await page.locator(".markers-panel .monaco-list-row", { hasText: "invalid-config" }).innerText()).toContain(
      "lot",
    );
    await editor.screenshot("problems");
    await editor.command("File: Revert File");
  });

  test("refuses to open a broken notebook, and says why", async () => {
    await page.locator(".explorer-item", { hasText: "broken.lotnb" }).click();
    expect(await page.locator(".monaco-dialog-box").innerText()).toMatch(/notebook:1:13: The file is cut short/);
    await page.getByRole("button", { name: "Cancel" }).click();
  });

  test("runs the scenarios in the Testing view", async () => {
    await editor.command("Test: Run All Tests");
    await editor.command("Testing: Focus on Test Explorer View");
    const row = (name) => page.locator(".test-explorer .monaco-list-row", { hasText: name });
    await row("filler.test.yml").locator(".codicon-testing-failed-icon").waitFor();
    await row("filler.test.yml").locator(".monaco-tl-twistie").click();
    await row("a full bottle").locator(".codicon-testing-failed-icon").waitFor();
    expect(await row("a light bottle").getAttribute("aria-label")).toContain("Passed");
  });

  test("runs one test by its name", async () => {
    const row = page.locator(".test-explorer .monaco-list-row", { hasText: "a full bottle" });
    await row.hover();
    await row.getByRole("button", { name: "Run Test" }).click();
    await page.locator(".result-summary", { hasText: "0/1" }).waitFor();
    expect(await row.getAttribute("aria-label")).toContain("Failed");
  });
});

describe("beside the vendor's extension, with a lot on PATH", () => {
  /** It has the vendor's ids and its own serializer, and nothing else of that extension. */
  const STAND_IN = {
    "package.json": JSON.stringify({
      ...{ name: "vscode-lot-notebooks", publisher: "coreflux", version: "0.0.1", engines: { vscode: "^1.91.0" } },
      ...{ main: "main.js", files: ["main.js"], activationEvents: ["onNotebook:lot-notebook"] },
      contributes: {
        languages: [{ id: "lot", extensions: [".lot"] }],
        notebooks: [{ type: "lot-notebook", displayName: "LOT", selector: [{ filenamePattern: "*.lotnb" }] }],
      },
    }),
    "main.js": `const vscode = require("vscode");
exports.activate = () => vscode.workspace.registerNotebookSerializer("lot-notebook", {
  deserializeNotebook: () => new vscode.NotebookData([new vscode.NotebookCellData(2, "DEFINE ACTON FromStandIn", "lot")]),
  serializeNotebook: () => new Uint8Array(),
});`,
  };

  beforeAll(async () => {
    const [cwd, bin] = [makeFolder(STAND_IN), makeFolder()];
    const flags = ["--no-dependencies", "--allow-missing-repository", "--skip-license", "--out", "stand-in.vsix"];
    execFileSync(join(root, "node_modules", ".bin", "vsce"), ["package", ...flags], { cwd });
    symlinkSync(LOT, join(bin, "lot"));
    ({ page } = editor = await openInCodeServer(makeFolder(FILES), [join(cwd, "stand-in.vsix"), VSIX], [bin]));
  });
  afterAll(async () => {
    await editor?.stop();
  });

  test("runs that lot, and checks the cells that the other extension opens", async () => {
    await status("(PATH)").waitFor();
    await editor.openFile("filler.lotnb");
    await page.locator(".notebookOverlay .squiggly-error").waitFor();
    expect(await lineWith("FromStandIn").count()).toBe(1);
  });
});
