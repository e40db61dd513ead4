// The package as a user gets it, outside the checkout. It needs the npm registry or a warm cache.
import { execFile } from "node:child_process";
import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "@jest/globals";
import { makeFolder } from "../support/folder.js";

const run = promisify(execFile);

const npm = (args: string[], options = {}) => run(process.execPath, [process.env.npm_execpath!, ...args], options);

async function tarball(): Promise<string> {
  const folder = makeFolder({});
  const { stdout } = await npm(["pack", "--silent", "--pack-destination", folder]);
  return join(folder, stdout.trim());
}

/** A repository of the files as they are now, committed or not. */
async function gitUrl(): Promise<string> {
  const cwd = makeFolder({});
  const { stdout } = await run("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
  for (const file of stdout.split("\0").filter(existsSync)) cpSync(file, join(cwd, file));
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"];
  for (const args of [["init"], ["add", "."], [...identity, "commit", "-qm", "All"]]) await run("git", args, { cwd });
  return `git+${pathToFileURL(cwd)}`;
}

test.each([
  ["its tarball", tarball],
  ["a git URL", gitUrl],
])(
  "installed from %s, it lints, tests, starts the sandbox and compiles a model",
  async (_, source) => {
    const [prefix, cwd] = [makeFolder({}), makeFolder({})];
    const quietly = ["--prefer-offline", "--no-audit", "--no-fund"];
    await npm(
      ["install", "--global", "--prefix", prefix, "--install-links", "--allow-git=root", ...quietly, await source()],
      { cwd },
    );
    cpSync("fixtures/plant", cwd, { recursive: true });
    cpSync("fixtures/models/filler.yml", join(cwd, "filler.yml"));

    const lot = async (...args: string[]) => (await run(join(prefix, "bin", "lot"), args, { cwd })).stdout;
    expect(await lot("lint")).toContain("No findings");
    expect(await lot("test")).toContain("5 passed");
    expect(await lot("sandbox", "--port", "0", "--for", "100ms")).toMatch(
      /mqtt:\/\/127\.0\.0\.1:\d+ with 11 definitions/,
    );
    expect(await lot("opcua", "model", "filler.yml")).toContain("<UANodeSet");
  },
  900_000,
);
