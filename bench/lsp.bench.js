// `lot lsp` as an editor meets it, over standard input and output.
import { spawn, execFileSync } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { createMessageConnection } from "vscode-languageserver/node";
import { generateProject } from "./generate-project.js";
import { figure, interleaved, LOT, median, node, temporaryFolder } from "./measure.js";

const CALLEE = 'DEFINE ACTION Typed\nDO\n    PUBLISH TOPIC "typed/out" WITH 1\n\n';
const CALLER = "DEFINE ACTION CallTyped\nON EVERY 5 SECONDS DO\n    CALL ACTION Typed\n";

for (const [lineCount, atMost] of [
  [10_000, 4],
  [100_000, 25],
]) {
  const lines = `${lineCount.toLocaleString("en")} lines`;
  const editor = await startEditor(lineCount);
  const completions = [];
  const times = await interleaved({ bare: () => node(["-e", "0"]), keystroke: editor.keystroke }, 21);
  for (let round = 0; round < 21; round++) {
    const [start, diagnosed] = [performance.now(), editor.keystroke()];
    await editor.completeTopic();
    completions.push(performance.now() - start);
    await diagnosed;
  }
  figure(`keystroke to another file's diagnostics, ${lines}, over node -e 0`, times.keystroke / times.bare, { atMost });
  figure(`completion of a topic after a keystroke, ${lines}, over node -e 0`, median(completions) / times.bare, {
    atMost: 1,
  });
  editor.stop();
}

const editor = await startEditor(10_000);
const resident = new Map();
for (let edits = 1; edits <= 1000; edits++) {
  await editor.keystroke();
  if ([30, 300, 1000].includes(edits)) resident.set(edits, editor.residentKb());
}
for (const edits of [300, 1000])
  figure(`resident memory after ${edits} edits, over that after 30`, resident.get(edits) / resident.get(30), {
    atMost: 1.3,
  });
editor.stop();

/** Each keystroke changes the name of an action, in a file of the usual size, so that another file's call breaks or is mended. */
async function startEditor(lineCount) {
  const files = generateProject(lineCount);
  const name = Object.keys(files).find((each) => each.endsWith(".lot"));
  const folder = temporaryFolder({ ...files, "caller.lot": CALLER });
  const [uri, callerUri] = [name, "caller.lot"].map((each) => pathToFileURL(join(folder, each)).href);
  const child = spawn(process.execPath, [LOT, "lsp"], {
    env: { PATH: process.env.PATH },
    stdio: ["pipe", "pipe", "inherit"],
  });
  const connection = createMessageConnection(child.stdout, child.stdin);
  const published = new EventEmitter();
  connection.onNotification("textDocument/publishDiagnostics", (params) => published.emit(params.uri));
  connection.listen();
  await connection.sendRequest("initialize", { capabilities: {}, rootUri: pathToFileURL(folder).href });
  const textDocument = { uri, languageId: "lot", version: 0, text: CALLEE + files[name] };
  await connection.sendNotification("textDocument/didOpen", { textDocument });
  await once(published, uri);

  let version = 0;
  const end = "DEFINE ACTION Typed".length;
  return {
    keystroke() {
      const isAdded = ++version % 2 === 1;
      const range = { start: { line: 0, character: end }, end: { line: 0, character: isAdded ? end : end + 1 } };
      const contentChanges = [{ range, text: isAdded ? "x" : "" }];
      void connection.sendNotification("textDocument/didChange", { textDocument: { uri, version }, contentChanges });
      return once(published, callerUri);
    },
    async completeTopic() {
      const position = { line: 2, character: '    PUBLISH TOPIC "'.length };
      const { items } = await connection.sendRequest("textDocument/completion", { textDocument: { uri }, position });
      if (items.length === 0) throw new Error("No topic was offered.");
    },
    residentKb: () => Number(execFileSync("ps", ["-o", "rss=", "-p", String(child.pid)], { encoding: "utf8" })),
    stop: () => child.stdin.end(),
  };
}
