import { FOLDER_ORDER, IMPURE_PARTS, PURE_FOLDERS } from "./scripts/folders.js";

/** A pattern for each of these files and folders. */
const within = (paths) => paths.map((path) => `^${path}(/|$)`);

const PURE = { path: within(PURE_FOLDERS), pathNot: within(IMPURE_PARTS) };

/** Node's modules that only compute. ESLint keeps the random functions of `crypto` out; `vm` stops a runaway regular expression. */
const PURE_NODE_MODULES = ["buffer", "crypto", "path", "util", "vm"];
const IO_PACKAGES = ["aedes", "chokidar", "mqtt", "node-opcua[^/]*", "@inquirer"];

const rules = [
  ...FOLDER_ORDER.slice(0, -1).map((folder, index) => ({
    name: "folder-order",
    from: { path: within([folder]) },
    to: { path: within(FOLDER_ORDER.slice(index + 1)) },
  })),
  { name: "folder-not-in-order", from: {}, to: { path: "^src/", pathNot: within(FOLDER_ORDER) } },
  { name: "cycle", from: {}, to: { circular: true } },
  {
    name: "io-module-in-pure-folder",
    from: PURE,
    to: { dependencyTypes: ["core"], pathNot: within(PURE_NODE_MODULES) },
  },
  {
    name: "io-package-in-pure-folder",
    from: PURE,
    to: { path: within(IO_PACKAGES.map((name) => `node_modules/${name}`)), dependencyTypesNot: ["type-only"] },
  },
  {
    name: "impure-import-in-pure-folder",
    from: PURE,
    to: { path: "^src/", pathNot: within(PURE_FOLDERS), dependencyTypesNot: ["type-only"] },
  },
  { name: "impure-import-in-pure-folder", from: PURE, to: { path: within(IMPURE_PARTS) } },
  {
    name: "dev-dependency-in-program",
    from: {},
    to: { dependencyTypes: ["npm-dev"], dependencyTypesNot: ["type-only"] },
  },
];

export default {
  forbidden: rules.map((rule) => ({ ...rule, severity: "error" })),
  options: {
    // Imports of types count too.
    tsPreCompilationDeps: true,
    doNotFollow: { path: ["node_modules", "^generated/"] },
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "require", "node", "default"] },
  },
};
