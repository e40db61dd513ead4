// Loading lint takes longer than the tests of one rule do, so a run that names no file takes them all from here.
import { readdirSync } from "node:fs";

const files = readdirSync("test/rules", { recursive: true, encoding: "utf8" });
for (const file of files.filter((each) => /[\\/].*\.test\.ts$/.test(each)).sort()) await import(`./${file}`);
