// `npm run docs` writes docs/rules.md from what `lot rules` knows, which is what the rule files say.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { renderRulesPage } from "./render-rules-page.js";
import { root } from "./root.js";
import { setUp } from "./setup.js";

await setUp();
const listing = execFileSync(process.execPath, [join(root, "bin", "lot.js"), "rules", "--format", "json"]);
writeFileSync(join(root, "docs", "rules.md"), renderRulesPage(JSON.parse(listing).rules));
