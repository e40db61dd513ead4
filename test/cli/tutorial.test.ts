import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "@jest/globals";
import { escapeRegExp } from "../../src/base/text.js";
import { makeFolder } from "../support/folder.js";
import { runLot, startLot } from "../support/run-lot.js";
import { sampleOf } from "../support/sample.js";

const WALKS = readFileSync("docs/tutorial.md", "utf8").split(/^## /m).slice(1);

function blocksOf(text: string, language: string): string[] {
  return [...text.matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, "gm"))].map((match) => match[1]!);
}

function stepsOf(walk: string) {
  return blocksOf(walk, "console")
    .flatMap((block) => block.split(/^\$ /m).slice(1))
    .map((step) => ({ command: step.slice(0, step.indexOf("\n")), shown: step.slice(step.indexOf("\n") + 1) }));
}

function patternOf(line: string): string {
  return escapeRegExp(line).replaceAll("…", ".*");
}

/** The two streams arrive apart, so each line of standard error may be anywhere in what the page shows. */
function expectShown(command: string, shown: string, { stdout, stderr }: { stdout: string; stderr: string }) {
  const notes = stderr.split("\n").filter((line) => line !== "");
  const lines = shown.split("\n").slice(0, -1);
  if (!shown.includes("…")) expect(lines).toEqual(expect.arrayContaining(notes));
  const pattern = lines
    .filter((line) => line !== "" && !notes.includes(line))
    .map((line) => (line === "…" ? "(?:.*\\n)*" : `${patternOf(line)}\\n`));
  expect({ command, stderr, stdout: stdout.replace(/^\n/gm, "") }).toEqual({
    command,
    stderr,
    stdout: expect.stringMatching(new RegExp(`^${pattern.join("")}$`)),
  });
}

test("the tutorial has its three walks", () => {
  expect(WALKS).toHaveLength(3);
});

test.each(sampleOf(WALKS, 3).map((walk) => [walk.split("\n", 1)[0]!, walk]))("the tutorial: %s", async (_, walk) => {
  let cwd = makeFolder({});
  const env = { XDG_CONFIG_HOME: makeFolder({}) };
  const realPorts = new Map<string, string>();
  const withRealPorts = (text: string) => text.replace(/(?<=127\.0\.0\.1:)\d+/g, (port) => realPorts.get(port) ?? port);
  const jobs = [];
  for (const { command, shown } of stepsOf(walk)) {
    const [program, ...args] = withRealPorts(command).replaceAll('"', "").split(" ");
    const isServer = args.includes("sandbox") || args.includes("serve");
    if (program === "mkdir") mkdirSync((cwd = join(cwd, args[0]!)));
    else if (program === "cp") cpSync(args[0]!.replace("../", ""), join(cwd, basename(args[0]!)));
    else if (program === "cat") writeFileSync(join(cwd, args[0]!), withRealPorts(shown));
    else if (program === "kill") await jobs[Number(args[1]!.slice(1)) - 1].stop();
    else if (isServer) {
      const port = /--port (\d+)/.exec(command)?.[1] ?? (args.includes("serve") ? "4840" : "1883");
      const server = startLot([...args.slice(0, -1), "--port", realPorts.get(port) ?? "0"], { cwd, env });
      realPorts.set(port, (await server.waitFor(/127\.0\.0\.1:(\d+).*\n/))[1]!);
      expectShown(command, withRealPorts(shown), server.output);
      jobs.push(server);
    } else if (args.at(-1) === "&") {
      jobs.push(startLot(args.slice(0, -1), { cwd, env }));
      await jobs.at(-1).waitFor(new RegExp(patternOf(withRealPorts(shown).trim())));
    } else {
      expect(program).toBe("lot");
      const outcome = await runLot(args, { cwd, env });
      expectShown(command, withRealPorts(shown), outcome);
      expect({ command, isWrongCall: outcome.code === 2 }).toEqual({ command, isWrongCall: false });
    }
  }
  await Promise.all(jobs.map((job) => job.stop()));
});

test("the graph in the docs is that of the example plant", async () => {
  const { stdout } = await runLot(["graph", "--format", "mermaid"], { cwd: "fixtures/plant" });
  expect(blocksOf(readFileSync("docs/graph.md", "utf8"), "mermaid")).toEqual([stdout]);
});
