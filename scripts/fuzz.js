// `npm run fuzz -- --for 20m` feeds damaged fixtures to every parser. `--help` lists the flags.
import { bundleModule } from "./bundle-module.js";
import { root } from "./root.js";
import { runNode } from "./run-node.js";
import { setUp } from "./setup.js";

await setUp();
await bundleModule("test/fuzz/fuzz-worker.ts");
runNode([await bundleModule("test/fuzz/fuzz.ts"), ...process.argv.slice(2)], { cwd: root });
