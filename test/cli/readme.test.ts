import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { makeFolder } from "../support/folder.js";
import { runLot, startLot } from "../support/run-lot.js";

const README = readFileSync("README.md", "utf8");
const SECTIONS = README.split(/^## /m).filter((section) => section.includes("```console"));

function blocksOf(text: string, language: string): string[] {
  return [...text.matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, "gm"))].map((match) => match[1]!);
}

function stepsOf(section: string) {
  return blocksOf(section, "console")
    .flatMap((block) => block.split(/^\$ /m).slice(1))
    .map((step) => ({ command: step.slice(0, step.indexOf("\n")), shown: step.slice(step.indexOf("\n") + 1) }));
}

/** The two streams arrive apart, so each line of standard error is put where the README has it. */
function expectShown(shown: string, { stdout, stderr }: { stdout: string; stderr: string }) {
  const progress = stderr.split("\n").filter((line) => line !== "");
  const lines = shown.split("\n").slice(0, -1);
  if (!lines.includes("…")) expect(lines).toEqual(expect.arrayContaining(progress));
  const pattern = lines
    .filter((line) => line !== "" && !progress.includes(line))
    .map((line) => (line === "…" ? "(?:.*\\n)*" : `${line.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")}\\n`));
  expect(stdout.replace(/^\n/gm, "")).toMatch(new RegExp(`^${pattern.join("")}$`));
}

test("the README has its two sessions", () => {
  expect(SECTIONS).toHaveLength(2);
});

test.each(SECTIONS.map((section) => [section.split("\n", 1)[0]!, section]))(
  "the README's session: %s",
  async (_, section) => {
    let cwd = makeFolder({});
    cpSync("fixtures/models", join(cwd, "fixtures/models"), { recursive: true });
    const env = { XDG_CONFIG_HOME: makeFolder({}) };
    let address = "";
    const withRealPort = (text: string) => text.replace(/127\.0\.0\.1:(?:1883|4840)/g, address);
    const servers = [];
    for (const { command, shown } of stepsOf(section)) {
      const [program, ...args] = withRealPort(command).split(" ");
      if (program === "mkdir" || program === "cd") {
        mkdirSync((cwd = join(cwd, args[0]!)), { recursive: true });
      } else if (program === "cat") {
        writeFileSync(join(cwd, args[0]!), shown);
      } else if (args.at(-1) === "&") {
        const server = startLot([...args.slice(0, -1), "--port", "0"], { cwd, env });
        address = (await server.waitFor(/(127\.0\.0\.1:\d+).*\n/))[1]!;
        expectShown(withRealPort(shown), server.output);
        servers.push(server);
      } else {
        expect(program).toBe("lot");
        expectShown(withRealPort(shown), await runLot(args, { cwd, env }));
      }
    }
    await Promise.all(servers.map((server) => server.stop()));
  },
);

test("the README's graph is that of the example plant", async () => {
  const { stdout } = await runLot(["graph", "--format", "mermaid"], { cwd: "fixtures/plant" });
  expect(blocksOf(README, "mermaid")).toEqual([stdout]);
});
