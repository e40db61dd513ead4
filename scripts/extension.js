// `npm run build:vsix` packages editors/vscode, with a copy of lot, as editors/vscode/lot-VERSION.vsix.
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { bundleModule } from "./bundle-module.js";
import { CLI } from "./bundle.js";
import { renderNotices } from "./notices.js";
import { manifest, root, UNBUNDLED_PACKAGES } from "./root.js";
import { setUp } from "./setup.js";
import { textMateGrammarOf } from "./textmate-grammar.js";

const SOURCE = join(root, "editors", "vscode");
const STAGE = join(root, "generated", "extension");

await setUp();
const [esbuild, { createVSIX }] = await Promise.all([import("esbuild"), import("@vscode/vsce")]);
rmSync(STAGE, { recursive: true, force: true });
mkdirSync(STAGE);
const write = (name, json) => writeFileSync(join(STAGE, name), JSON.stringify(json, undefined, 2));

const plain = { ...CLI, banner: {}, footer: {}, sourcemap: false, write: true };
const builds = await Promise.all([
  esbuild.build({
    ...plain,
    entryPoints: [join(SOURCE, "src", "extension.ts")],
    outfile: join(STAGE, "extension.cjs"),
    external: ["vscode"],
  }),
  // The copy only serves the editor and runs scenarios, so it goes without the libraries that reach a broker.
  esbuild.build({
    ...plain,
    outfile: join(STAGE, "lot.cjs"),
    external: UNBUNDLED_PACKAGES.filter((name) => !name.startsWith("vscode-")),
  }),
]);
writeFileSync(
  join(STAGE, "THIRD-PARTY-NOTICES.txt"),
  renderNotices(builds.flatMap(({ metafile }) => Object.keys(metafile.inputs))),
);

for (const name of ["README.md", "language-configuration.json", "markdown.tmLanguage.json"])
  cpSync(join(SOURCE, name), join(STAGE, name));
for (const name of ["LICENSE", "schemas/config.schema.json", "schemas/scenario.schema.json"])
  cpSync(join(root, name), join(STAGE, name));
const { KEYWORDS } = await import(pathToFileURL(await bundleModule("src/syntax/keywords.ts")).href);
write("lot.tmLanguage.json", textMateGrammarOf([...KEYWORDS]));
const own = JSON.parse(readFileSync(join(SOURCE, "package.json"), "utf8"));
write("package.json", { ...own, type: undefined, version: manifest.version });
writeFileSync(join(STAGE, ".vscodeignore"), "");

const packagePath = join(SOURCE, `lot-${manifest.version}.vsix`);
await createVSIX({ cwd: STAGE, packagePath, dependencies: false, allowMissingRepository: true });
