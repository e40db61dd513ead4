// `npm start -- lint DIR` runs that command, in the folder where it was typed.
import { join } from "node:path";
import { root } from "./root.js";
import { runNode } from "./run-node.js";
import { setUp } from "./setup.js";

await setUp();
runNode([join(root, "bin", "lot.js"), ...process.argv.slice(2)], { cwd: process.env.INIT_CWD ?? process.cwd() });
