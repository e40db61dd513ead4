const isInterop = process.env.LOT_TEST_SUITE === "interop";
// test/rules/every-rule.test.ts imports each test file in the folders beside it. So that none runs twice, a plain
// `npm test` leaves those files out, and a run that names files or tests leaves that one out.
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
