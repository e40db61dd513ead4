// `npm run conformance -- URL` checks what lot assumes of the command protocol against a broker.
import { bundleModule } from "./bundle-module.js";
import { runNode } from "./run-node.js";
import { setUp } from "./setup.js";

await setUp();
runNode([await bundleModule("src/cli/conformance.ts"), ...process.argv.slice(2)], {
  cwd: process.env.INIT_CWD ?? process.cwd(),
});
