// Runs the test files in the folders beside it as one, for a plain `npm test`. Jest loads the linter anew for each test
// file, and that takes longer than the tests of one rule do.
import { readdirSync } from "node:fs";

const files = readdirSync("test/rules", { recursive: true, encoding: "utf8" });
for (const file of files.filter((each) => /[\\/].*\.test\.ts$/.test(each)).sort()) await import(`./${file}`);
