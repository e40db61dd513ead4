// `npm run docs` writes docs/rules.md and docs/language.md from what `lot rules` and `lot explain` know.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { renderLanguagePage } from "./render-language-page.js";
import { renderRulesPage } from "./render-rules-page.js";
import { root } from "./root.js";
import { setUp } from "./setup.js";

await setUp();
const listingOf = (command) =>
  JSON.parse(execFileSync(process.execPath, [join(root, "bin", "lot.js"), command, "--format", "json"]));
writeFileSync(join(root, "docs", "rules.md"), renderRulesPage(listingOf("rules").rules));
writeFileSync(join(root, "docs", "language.md"), renderLanguagePage(listingOf("explain").entries));
