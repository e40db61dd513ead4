import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "@jest/globals";
import { parseEditEvent } from "../../src/lint/hook/event.js";
import { feedbackOn } from "../../src/lint/hook/feedback.js";
import { makeFolder, notebook } from "../support/folder.js";
import { runLot } from "../support/run-lot.js";

const action = (name, line = 'PUBLISH TOPIC "system/up" WITH 1') => `DEFINE ACTION ${name}\nON START DO\n    ${line}\n`;
const failing = (name) => action(name, "CALL ACTION NotThere");
const CONFIG = { "lot.config.json": '{"exclude": ["old"]}' };
const eventOf = (tool_name, tool_input, more = {}) =>
  JSON.stringify({ hook_event_name: "PostToolUse", tool_name, tool_input, ...more });

function linesAfterEdit(files, ...edited) {
  const folder = makeFolder(files);
  return feedbackOn({ folder, paths: edited.map((name) => join(folder, name)) })
    ?.split("\n")
    .slice(1);
}

test("Claude Code and Cursor each get the findings in their own form, from any folder", async () => {
  const cwd = makeFolder({ ...CONFIG, "lines/a.lotnb": notebook(action("StartUp"), failing("StartLine")) });
  const input = { file_path: join(cwd, "lines/a.lotnb") };
  const text = expect.stringMatching(
    /\n- lines\/a.lotnb, cell 2, line 3:17: error \[undefined-reference\] .*NotThere.* Help: /,
  );
  const answerTo = async (event) => {
    const { code, stdout, stderr } = await runLot(["hook"], { cwd: makeFolder(), input: event });
    expect([code, stderr]).toEqual([0, ""]);
    return JSON.parse(stdout);
  };
  expect(await answerTo(eventOf("Edit", input, { cwd }))).toEqual({
    hookSpecificOutput: { hookEventName: "PostToolUse", additionalContext: text },
  });
  expect(await answerTo(`\ufeff${eventOf("Write", input, { cwd, hook_event_name: "postToolUse" })}`)).toEqual({
    additional_context: text,
  });
});

test.each([
  [[], ""],
  [[], "{"],
  [[], "null"],
  [[], Buffer.from([0, 255, 1, 2])],
  [[], eventOf("Edit", { file_path: 7 })],
  [[], eventOf("Edit", { file_path: "a\0.lot" })],
  [[], eventOf("Read", { file_path: "a.lot" })],
  [[], eventOf("Edit", { file_path: "a.lot" }, { hook_event_name: "PreToolUse" })],
  [["--new-flag", "word"], "{}"],
])("exits 0 and prints nothing for %j with %j", async (args, input) => {
  const cwd = makeFolder({ ...CONFIG, "a.lot": failing("StartLine") });
  expect(await runLot(["hook", ...args], { cwd, input })).toMatchObject({ code: 0, stdout: "" });
});

test("the paths of each of Copilot's tools are found", () => {
  const cwd = makeFolder();
  const [a, b] = [join(cwd, "a b.lot"), join(cwd, "c.lot")];
  const pathsOf = (tool, input) => parseEditEvent(eventOf(tool, input, { cwd }))?.paths;
  for (const tool of ["create_file", "replace_string_in_file", "insert_edit_into_file", "edit_notebook_file"]) {
    expect(pathsOf(tool, { filePath: a })).toEqual([a]);
  }
  const replacements = [{ filePath: pathToFileURL(a).href }, null, { filePath: "c.lot" }];
  expect(pathsOf("multi_replace_string_in_file", { replacements })).toEqual([a, b]);
  const input = `*** Begin Patch\r\n*** Add File: ${a}\r\n+*** Add File: no.lot\r\n*** Update File: ${b}\r\n`;
  expect(pathsOf("apply_patch", { input })).toEqual([a, b]);
  expect(pathsOf("read_file", { filePath: a })).toBeUndefined();
});

test("it gives errors first, and warnings only for the edited file", () => {
  const files = {
    ...CONFIG,
    "a.lot": action("a_name") + failing("StartA"),
    "b.lot": action("b_name") + failing("StartB"),
  };
  expect(linesAfterEdit(files, "b.lot").map((line) => /^- (\S+) (\w+)/.exec(line).slice(1))).toEqual([
    ["b.lot:6:17:", "error"],
    ["a.lot:6:17:", "error"],
    ["b.lot:1:15:", "warning"],
  ]);
  expect(linesAfterEdit(files, "lot.config.json")).toHaveLength(2);
});

test("an edited twin gets its findings at its own lines", () => {
  const files = { ...CONFIG, "a.lot": action("a_name"), "a.lotnb": notebook(action("a_name")) };
  expect(linesAfterEdit(files, "a.lot")).toEqual([expect.stringMatching(/^- a\.lot:1:15: warning/)]);
  expect(linesAfterEdit(files, "a.lotnb")).toEqual([expect.stringMatching(/^- a\.lotnb, cell 1, line 1:15: warning/)]);
});

test("with no config, the assistant's folder is the project", () => {
  const files = {
    "a/a.lot": action("StartA", "CALL ACTION SendUp"),
    "b/b.lot": action("SendUp").replace("ON START ", ""),
  };
  expect(linesAfterEdit(files, "a/a.lot")).toBeUndefined();
});

test.each(["old/x.lot", "README.md", "tool.py", "a.test.yml", "gone.lot"])("%s is no file of the project", (name) => {
  const others = { "old/x.lot": failing("StartOld"), "README.md": "", "tool.py": "x = (", "a.test.yml": "" };
  expect(linesAfterEdit({ ...CONFIG, ...others, "a.lot": failing("StartA") }, name)).toBeUndefined();
});

test("it names a notebook or a config that cannot be read", () => {
  expect(linesAfterEdit({ ...CONFIG, "a.lotnb": "[{" }, "a.lotnb")).toEqual([
    expect.stringMatching(/a\.lotnb.*cut short/),
  ]);
  const files = { "lot.config.json": '{"rulez": {}}', "a.lot": action("StartA"), "README.md": "" };
  for (const name of ["a.lot", "lot.config.json"]) {
    expect(linesAfterEdit(files, name)).toEqual([expect.stringMatching(/lot\.config\.json.*rulez/)]);
  }
  expect(linesAfterEdit(files, "README.md")).toBeUndefined();
});

test("it repeats no password", () => {
  const route = 'DEFINE ROUTE Store WITH TYPE POSTGRESQL\n    ADD SQL_CONFIG\n        WITH PASSWORD "hunter2"\n';
  const text = linesAfterEdit(
    { ...CONFIG, "a.lot": route + action("SendIt", 'PUBLISH TOPIC "mqtt://a:hunter2@b/#" WITH 1') },
    "a.lot",
  ).join();
  expect(text).toContain("hardcoded-credential");
  expect(text).not.toContain("hunter2");
});

test("it keeps to 10,000 characters, and counts what it leaves out", () => {
  const text = Array.from({ length: 200 }, (_, index) => failing(`Start${index}`)).join("\n");
  const folder = makeFolder({ ...CONFIG, "a.lot": text });
  const feedback = feedbackOn({ folder, paths: [join(folder, "a.lot")] });
  expect(feedback.length).toBeLessThanOrEqual(10_000);
  expect(feedback.match(/^- /gm).length + Number(/(\d+) more findings/.exec(feedback)[1])).toBe(200);
});
