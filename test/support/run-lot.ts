// Runs the built binary as a user would.
import { spawn } from "node:child_process";
import { fileURLToPath } from "node:url";
import { afterAll } from "@jest/globals";

/** `LOT_TEST_BIN` names the `bin/lot.js` of another build, such as that of an earlier release. */
export const LOT = process.env.LOT_TEST_BIN ?? fileURLToPath(new URL("../../bin/lot.js", import.meta.url));

export interface RunOptions {
  cwd?: string;
  /** Added to an environment that holds none of the developer's own `LOT_` or colour variables. */
  env?: Record<string, string>;
  input?: string | Buffer;
}

export interface Outcome {
  code: number | null;
  stdout: string;
  stderr: string;
}

const running = new Set<ReturnType<typeof spawn>>();

afterAll(() => {
  for (const child of running) child.kill("SIGKILL");
});

export function runLot(args: string[], options: RunOptions = {}): Promise<Outcome> {
  return startLot(args, options).ended;
}

/** For a command that keeps running, such as a server. */
export function startLot(args: string[], { cwd, env, input = "" }: RunOptions = {}) {
  const child = spawn(process.execPath, [LOT, ...args], { cwd, env: { ...cleanEnvironment(), ...env } });
  running.add(child);
  const output = { stdout: "", stderr: "" };
  child.stdout.setEncoding("utf8").on("data", (text) => (output.stdout += text));
  child.stderr.setEncoding("utf8").on("data", (text) => (output.stderr += text));
  child.stdin.on("error", () => {}).end(input);
  const ended = new Promise<Outcome>((resolve) => {
    child.on("close", (code) => {
      running.delete(child);
      resolve({ code, ...output });
    });
  });

  /** Resolves once either stream has printed a match. */
  function waitFor(pattern: RegExp): Promise<RegExpExecArray> {
    return new Promise((resolve, reject) => {
      const look = () => {
        const match = pattern.exec(output.stdout) ?? pattern.exec(output.stderr);
        if (!match) return;
        child.stdout.off("data", look);
        child.stderr.off("data", look);
        resolve(match);
      };
      child.stdout.on("data", look);
      child.stderr.on("data", look);
      look();
      void ended.then(() => reject(new Error(`lot ended without ${pattern}:\n${output.stdout}${output.stderr}`)));
    });
  }

  function stop(signal: NodeJS.Signals = "SIGINT"): Promise<Outcome> {
    child.kill(signal);
    return ended;
  }

  return { child, output, ended, waitFor, stop };
}

export function cleanEnvironment(): Record<string, string | undefined> {
  const isOwn = (name: string) => /^(LOT_|FORCE_COLOR|NO_COLOR|NODE_EXTRA_CA_CERTS)/.test(name);
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !isOwn(name)));
}
