const isInterop = process.env.LOT_TEST_SUITE === "interop";
// every-rule.test.ts runs the files in the folders of test/rules.
const ruleTestsLeftOut = process.env.LOT_TEST_SUITE === "default" ? "/test/rules/[^/]+/" : "/every-rule";

export default {
  roots: ["<rootDir>/test"],
  testMatch: [isInterop ? "**/interop/**/*.test.ts" : "**/*.test.ts"],
  testPathIgnorePatterns: isInterop ? [] : ["/test/interop/", ruleTestsLeftOut],
  testEnvironment: "<rootDir>/test/support/sampling-environment.js",
  extensionsToTreatAsEsm: [".ts"],
  moduleNameMapper: { "^(\\.{1,2}/.*)\\.js$": "$1" },
  transform: {
    "\\.ts$": [
      "@swc/jest",
      { jsc: { target: "es2023", parser: { syntax: "typescript" }, experimental: { keepImportAttributes: true } } },
    ],
  },
  // Generous, so that a busy machine fails no test: tests wait for events, never for a length of time.
  testTimeout: 180_000,
  maxWorkers: 2,
  // Jest keeps the modules of every file that a worker has run.
  workerIdleMemoryLimit: "1GB",
};
