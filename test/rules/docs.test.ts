import { readFileSync } from "node:fs";
import { expect, test } from "@jest/globals";
import { renderRulesPage } from "../../scripts/render-rules-page.js";
import { runLot } from "../support/run-lot.js";

test("docs/rules.md is current; `npm run docs` rewrites it", async () => {
  const { stdout } = await runLot(["rules", "--format", "json"]);
  const page = readFileSync(new URL("../../docs/rules.md", import.meta.url), "utf8");
  expect(page).toBe(renderRulesPage(JSON.parse(stdout).rules));
});
