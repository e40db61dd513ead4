import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";
import { IMPURE_PARTS, PURE_FOLDERS } from "./scripts/folders.js";

const ONLY_CLI_PRINTS = ["stdout", "stderr", "exit", "exitCode"].map((property) => ({
  object: "process",
  property,
  message: "Only src/cli prints or sets the exit code.",
}));

const message = "This folder is pure: take the value as an argument. See scripts/folders.js.";
const IMPURE_GLOBALS = ["process", "performance", "crypto", "fetch", "setTimeout", "setInterval", "setImmediate"];

/** What a pure folder could reach without an import, or through an import that .dependency-cruiser.js allows. */
const PURITY = {
  files: PURE_FOLDERS.map((folder) => `${folder}/**/*.ts`),
  // `displayPath` reads the current folder, so its file is exempt, and pure code may not import it.
  ignores: [...IMPURE_PARTS.map((part) => `${part}/**`)],
  rules: {
    "no-restricted-globals": ["error", ...IMPURE_GLOBALS.map((name) => ({ name, message }))],
    "no-restricted-properties": [
      "error",
      { object: "Date", property: "now", message },
      { object: "Math", property: "random", message },
    ],
    "no-restricted-syntax": ["error", { selector: "NewExpression[callee.name='Date'][arguments.length=0]", message }],
    "no-restricted-imports": [
      "error",
      {
        paths: [{ name: "node:crypto", allowImportNames: ["createHash"], message }],
        patterns: [{ regex: "(^\\.|/base)/paths\\.js$", importNames: ["displayPath"], message }],
      },
    ],
  },
};

export default defineConfig(
  globalIgnores(["dist", "generated", "coverage", "**/*.ohm-bundle.*"]),
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["src/**/*.ts", "rules/**/*.ts", "editors/**/*.ts"],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      "no-console": "error",
      "no-eval": "error",
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "@typescript-eslint/switch-exhaustiveness-check": ["error", { considerDefaultExhaustiveForUnions: true }],
    },
  },
  {
    files: ["src/**/*.ts"],
    ignores: ["src/cli/**"],
    rules: { "no-restricted-properties": ["error", ...ONLY_CLI_PRINTS] },
  },
  PURITY,
  { files: ["bin/*.js"], languageOptions: { sourceType: "commonjs" } },
  { files: ["test/**/*.ts"], extends: [tseslint.configs.recommended] },
);
