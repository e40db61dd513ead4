// `npm test [-- jest arguments]`. With --interop first, runs the tests that need programs from outside npm.
import { root } from "./root.js";
import { runNode } from "./run-node.js";
import { setUp } from "./setup.js";

await setUp();
const args = process.argv.slice(2);
// A path, `-t NAME` or a flag such as `--testPathPatterns` picks tests. A flag such as `--json` does not.
const namesTests = args.some((arg) => !arg.startsWith("--") || arg.startsWith("--test"));
const suite = args[0] === "--interop" ? args.shift().slice(2) : namesTests ? "named" : "default";
const flags = ["--experimental-vm-modules", "--disable-warning=ExperimentalWarning"];
runNode([...flags, "node_modules/jest/bin/jest.js", ...args], {
  cwd: root,
  env: { ...process.env, LOT_TEST_SUITE: suite },
});
