// Code actions and formatting.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "@jest/globals";
import { startEditor } from "../support/editor.js";
import { makeFolder, notebook } from "../support/folder.js";
import { runLot } from "../support/run-lot.js";
import { caller } from "./plant.js";

const bridge = (name, port) => `DEFINE ROUTE ${name} WITH TYPE MQTT_BRIDGE
    ADD SOURCE_CONFIG
        WITH BROKER SELF
    ADD DESTINATION_CONFIG
        WITH BROKER_ADDRESS "127.0.0.1"
        WITH BROKER_PORT ${port}
`;
const [QUOTED, BARE] = [bridge("Depot", "'8883'"), bridge("Depot", "8883")];

const actionsAt = (editor, name, marked, only) =>
  editor.ask("codeAction", name, marked, { context: { diagnostics: [], only } });

/** The texts that a command leaves. */
async function after(args, files) {
  const cwd = makeFolder(files);
  await runLot(args, { cwd });
  return Object.fromEntries(Object.keys(files).map((name) => [name, readFileSync(join(cwd, name), "utf8")]));
}

describe("quick fixes", () => {
  test("offers a finding's fix, and a comment that silences it, with the file's line ends", async () => {
    const text = QUOTED.replaceAll("\n", "\r\n");
    const editor = await startEditor({ "a.lot": text });
    editor.open("a.lot");
    const actions = await actionsAt(editor, "a.lot", "88|83", ["quickfix"]);
    expect(actions.map(({ edit }) => editor.textsAfter(edit)["a.lot"])).toEqual([
      text.replaceAll("'", ""),
      text.replace("WITH BROKER_PORT", "-- lot-disable-next-line single-quoted-number\r\n        WITH BROKER_PORT"),
    ]);
    expect(actions[0]).toMatchObject({
      kind: "quickfix",
      isPreferred: true,
      diagnostics: [{ code: "single-quoted-number" }],
    });
    expect(await actionsAt(editor, "a.lot", "BROKER S|ELF", ["quickfix"])).toEqual([]);
  });

  test("says that a fix is unsafe, and offers no comment against a syntax error", async () => {
    const text =
      'DEFINE ACTION Count\nON EVERY 5 SECONDS DO\n    PUBLISH TOPIC "state/count" WITH 1\n    SET “a” WITH 1\n';
    const editor = await startEditor({
      "a.lot": text.replace("    SET “a” WITH 1\n", ""),
      "b.lot": text.replace("Count", "Other").replace("state/count", "a/b"),
    });
    const [unsafe] = await actionsAt(editor, "a.lot", "|PUBLISH", ["quickfix"]);
    expect(unsafe).toMatchObject({ title: expect.stringContaining("unsafe"), isPreferred: false });
    const actions = await actionsAt(editor, "b.lot", "|“a", ["quickfix"]);
    expect(actions.map(({ edit }) => editor.textsAfter(edit)["b.lot"])).toEqual([expect.stringContaining('SET "a"')]);
  });

  test("mends equal copies together, in the JSON text of a closed notebook too", async () => {
    const editor = await startEditor({ "a.lot": QUOTED, "a.lotnb": notebook(QUOTED) });
    const [fix] = await actionsAt(editor, "a.lotnb", "88|83", ["quickfix"]);
    expect(editor.textsAfter(fix.edit)).toEqual({ "a.lot": BARE, "a.lotnb": notebook(BARE) });
  });

  test("puts no comment inside a string of several lines", async () => {
    const script = '# Script Name: Db\nurl = """\na // b"""\n';
    const editor = await startEditor({ "db.py": script });
    await editor.until(() => editor.published.has("db.py"));
    expect(editor.diagnosticsOf("db.py")).toContainEqual(expect.objectContaining({ code: "python-comment-marker" }));
    const actions = await actionsAt(editor, "db.py", "/|/", ["quickfix"]);
    expect(actions.filter(({ title }) => title.startsWith("Disable"))).toEqual([]);
  });
});

describe("fix all", () => {
  test("does to a document what lot lint --fix does", async () => {
    const files = { "a.lot": `${QUOTED}\n${bridge("Yard", "'1883'")}`, "b.lot": bridge("Dock", "'1'") };
    const editor = await startEditor(files);
    const [action, ...others] = await actionsAt(editor, "a.lot", "|", ["source.fixAll"]);
    expect([action.kind, others]).toEqual(["source.fixAll.lot", []]);
    expect({ ...files, ...editor.textsAfter(action.edit) }).toEqual(await after(["lint", "--fix", "a.lot"], files));
  });

  test("changes only its own cell, and is not offered with nothing to fix", async () => {
    const editor = await startEditor({ "a.lotnb": notebook(bridge("Yard", "'1883'"), QUOTED, caller()) });
    const [, second, third] = editor.openNotebook("a.lotnb");
    const [action] = await actionsAt(editor, second, "|", ["source.fixAll.lot"]);
    expect(editor.textsAfter(action.edit)).toEqual({ [second]: BARE });
    expect(await actionsAt(editor, third, "|", ["source.fixAll.lot"])).toEqual([]);
  });
});

describe("formatting", () => {
  const MESSY = 'DEFINE ACTION Greet\r\nON START DO\r\n\tPUBLISH   TOPIC "a/b" WITH "🏭"+"x"';
  const format = async (editor, name) => {
    const edits = await editor.ask("formatting", name, "|", { options: { tabSize: 2, insertSpaces: false } });
    return editor.textsAfter({ changes: { [editor.uriOf(name)]: edits } });
  };

  test("gives the text of lot fmt, whatever the editor's options", async () => {
    const files = { "a.lot": MESSY, "b.lotnb": notebook(MESSY), "c.lotnb.md": `\`\`\`lot\r\n${MESSY}\r\n\`\`\`\r\n` };
    const [editor, wanted] = [await startEditor(files), await after(["fmt"], files)];
    for (const name of Object.keys(files)) expect(await format(editor, name)).toEqual({ [name]: wanted[name] });
    expect(wanted["a.lot"]).toContain('\r\n    PUBLISH TOPIC "a/b" WITH "🏭" + "x"\r\n');
  });

  test("formats one cell, and leaves a tidy one alone", async () => {
    const editor = await startEditor({ "b.lotnb": notebook(caller().trimEnd(), MESSY) });
    const [tidy, messy] = editor.openNotebook("b.lotnb");
    expect((await format(editor, messy))[messy]).toMatch(/\r\n {4}PUBLISH TOPIC "a\/b" WITH "🏭" \+ "x"$/);
    expect(await editor.ask("formatting", tidy, "|")).toEqual([]);
  });
});
