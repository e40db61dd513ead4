// Linting again after one edit, with the rest of the project in memory, as an editor or `--watch` does.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { bundleModule } from "../scripts/bundle-module.js";
import { generateProject } from "./generate-project.js";
import { figure, interleaved, node, temporaryFolder } from "./measure.js";

const { Workspace, lintPaths } = await import(pathToFileURL(await bundleModule("bench/lint-in-memory.js")).href);

const files = generateProject(10_000);
const folder = temporaryFolder(files);
const path = join(
  folder,
  Object.keys(files).find((name) => name.endsWith(".lot")),
);
const text = readFileSync(path, "utf8");
const workspace = new Workspace();
let edits = 0;

function lintAfterEdit() {
  workspace.setUnsaved(path, { text: `${text}\n-- edit ${++edits}\n`, encoding: { charset: "utf-8", hasBom: false } });
  lintPaths([folder], workspace, { isRepeated: true });
}

lintAfterEdit();
const times = await interleaved({ bare: () => node(["-e", "0"]), again: lintAfterEdit }, 25);
figure("lint of 10,000 lines again after one edit, in memory, over node -e 0", times.again / times.bare, { atMost: 3 });
