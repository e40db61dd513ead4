// `npm start` gives the tour. With arguments, as in `npm start -- lint DIR`, it runs that command where it was typed.
import { join } from "node:path";
import { root } from "./root.js";
import { runNode } from "./run-node.js";
import { setUp } from "./setup.js";

await setUp();
const args = process.argv.slice(2);
if (args.length > 0) {
  runNode([join(root, "bin", "lot.js"), ...args], { cwd: process.env.INIT_CWD ?? process.cwd() });
} else {
  // Loaded only now: it needs packages that the set-up installs.
  const { tour } = await import("./tour.js");
  await tour();
}
