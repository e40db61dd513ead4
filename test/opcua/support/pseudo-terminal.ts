// Runs the built binary in a real pseudo-terminal, made by util-linux's `script`, and shows its output as a screen.
import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import { afterAll, test } from "@jest/globals";
import { cleanEnvironment, LOT } from "../../support/run-lot.js";
import { slowTest } from "../../support/slow-test.js";

const { Terminal } = createRequire(import.meta.url)("@xterm/headless");

export const KEY = { up: "\x1b[A", down: "\x1b[B", right: "\x1b[C", left: "\x1b[D", enter: "\r", ctrlC: "\x03" };

/** The `script` of other systems takes other flags, and Windows has none. */
export const testInTerminal = process.platform === "linux" ? test : test.skip;
export const slowTestInTerminal = process.platform === "linux" ? slowTest : test.skip;

const running = new Set<ReturnType<typeof spawn>>();

afterAll(() => {
  for (const child of running) child.kill("SIGKILL");
});

export function startInTerminal(args: string[], { cwd, env }: { cwd?: string; env: object }, cols = 100, rows = 16) {
  const command = [process.execPath, LOT, ...args].map((word) => `'${word.replaceAll("'", `'\\''`)}'`).join(" ");
  const child = spawn("script", ["-qefc", `stty cols ${cols} rows ${rows}; exec ${command}`, "/dev/null"], {
    cwd,
    env: { ...cleanEnvironment(), ...env, TERM: "xterm", SHELL: "/bin/sh" },
  });
  running.add(child);
  const terminal = new Terminal({ cols, rows, allowProposedApi: true });
  const waiting = new Set<() => void>();
  child.stdout.on("data", (data) => terminal.write(data, () => waiting.forEach((look) => look())));
  const ended = new Promise<number | null>((resolve, reject) => {
    child.on("error", reject).on("close", (code) => {
      running.delete(child);
      terminal.write("", () => resolve(code));
    });
  });

  function screen(): string {
    const { active } = terminal.buffer;
    const lines = Array.from({ length: active.length }, (_, row) => active.getLine(row));
    return lines
      .map((line) => (line.isWrapped ? "" : "\n") + line.translateToString(true))
      .join("")
      .replace(/ +$/gm, "")
      .trim();
  }

  function waitFor(pattern: RegExp): Promise<string> {
    return new Promise((resolve, reject) => {
      const look = () => pattern.test(screen()) && waiting.delete(look) && resolve(screen());
      waiting.add(look);
      look();
      void ended.then(() => reject(new Error(`lot ended without ${pattern}:\n${screen()}`)));
    });
  }

  return {
    ended,
    screen,
    waitFor,
    type: (...keys: string[]) => child.stdin.write(keys.join("")),
    isFullScreen: () => terminal.buffer.active.type === "alternate",
  };
}
