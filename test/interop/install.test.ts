// The package as a user gets it, outside the checkout. It needs the npm registry or a warm cache.
import { execFile } from "node:child_process";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "@jest/globals";
import { makeFolder } from "../support/folder.js";

const run = promisify(execFile);

test("installed from its tarball, it lints, tests, starts the sandbox and compiles a model", async () => {
  const cwd = makeFolder({ "package.json": "{}" });
  const npm = (args: string[], options = {}) => run(process.execPath, [process.env.npm_execpath!, ...args], options);
  const packed = await npm(["pack", "--silent", "--pack-destination", cwd]);
  await npm(["install", "--prefer-offline", "--no-audit", "--no-fund", `./${packed.stdout.trim()}`], { cwd });
  cpSync("fixtures/plant", cwd, { recursive: true });
  cpSync("fixtures/models/filler.yml", join(cwd, "filler.yml"));

  const bin = join(cwd, "node_modules", "lot-toolchain", "bin", "lot.js");
  const lot = async (...args: string[]) => (await run(process.execPath, [bin, ...args], { cwd })).stdout;
  expect(await lot("lint")).toContain("No findings");
  expect(await lot("test")).toContain("5 passed");
  expect(await lot("sandbox", "--port", "0", "--for", "100ms")).toMatch(
    /mqtt:\/\/127\.0\.0\.1:\d+ with 11 definitions/,
  );
  expect(await lot("opcua", "model", "filler.yml")).toContain("<UANodeSet");
}, 600_000);
