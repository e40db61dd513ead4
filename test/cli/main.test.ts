import { readFileSync } from "node:fs";
import { expect, test } from "@jest/globals";
import { runLot } from "../support/run-lot.js";

test("prints the package's version", async () => {
  const { version } = JSON.parse(readFileSync("package.json", "utf8"));
  expect(await runLot(["--version"])).toEqual({ code: 0, stdout: `${version}\n`, stderr: "" });
});

test("a mistyped command exits 2 and suggests the near one", async () => {
  const { code, stdout, stderr } = await runLot(["lnit"]);
  expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
  expect(stderr).toMatch(/Did you mean.*lint/);
});
