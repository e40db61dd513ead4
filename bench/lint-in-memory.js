// One bundle, so that the two share their caches.
export { lintPaths } from "../src/lint/run-lint.js";
export { Workspace } from "../src/workspace/workspace.js";
