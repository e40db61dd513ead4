import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "@jest/globals";

test("npm start lints, converts and deploys the example plant, and ends with an alert and a replay", async () => {
  const { stdout } = await promisify(execFile)(process.execPath, ["scripts/start.js"]);
  expect(stdout).toMatch(/No findings[^]*bottling\.lot[^]*5 passed[^]*is up to date \(11 definitions\)/);
  expect(stdout).toMatch(/alert out +alerts\/line1\/fill +\{"line":"line1","grams":486\.5,"percent_off":-2\.7,/);
  expect(stdout).toMatch(
    /\$ lot replay[^]*action\/CheckFillWeight: 2 more messages on alerts\/line1\/fill[^]*cause .* 496\.5/,
  );
});
