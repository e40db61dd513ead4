import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

/** Data flows down this list: a folder imports only from those before it. */
const FOLDER_ORDER = [
  "src/base",
  "src/source",
  "src/syntax",
  "src/language",
  "src/project",
  "src/workspace",
  "src/format",
  "src/convert",
  "rules",
  "src/lint",
  "src/compile",
  "src/broker",
  "src/deploy",
  "src/runtime",
  "src/python",
  "src/opcua",
  "src/sandbox",
  "src/scenario",
  "src/cli",
];

/** Folders that take values and return values. */
const PURE_FOLDERS = ["src/syntax", "src/language", "src/format", "rules", "src/runtime"];

const ONLY_CLI_PRINTS = ["stdout", "stderr", "exit", "exitCode"].map((property) => ({
  object: "process",
  property,
  message: "Only src/cli prints or sets the exit code.",
}));

function folderRules(folder, index) {
  const later = FOLDER_ORDER.slice(index + 1).map((path) => path.replace("src/", ""));
  const regex = `^(\\.\\./)+(src/)?(${later.join("|")})/`;
  const message = `${folder} may import only from the folders before it in FOLDER_ORDER.`;
  const patterns = [{ regex, message }];
  if (PURE_FOLDERS.includes(folder)) {
    patterns.push({ regex: "^node:(fs|net|child_process|http|tls)", message: `${folder} does no IO.` });
  }
  const dynamicImport = `ImportExpression[source.value=/${regex.replaceAll("/", "\\u002F")}/]`;
  return {
    files: [`${folder}/**/*.ts`],
    rules: {
      "no-restricted-imports": ["error", { patterns }],
      "no-restricted-syntax": ["error", { selector: dynamicImport, message }],
      "no-restricted-properties": ["error", ...ONLY_CLI_PRINTS],
    },
  };
}

export default defineConfig(
  globalIgnores(["dist", "generated", "coverage", "**/*.ohm-bundle.*"]),
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["src/**/*.ts", "rules/**/*.ts"],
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
  FOLDER_ORDER.slice(0, -1).map(folderRules),
  { files: ["bin/*.js"], languageOptions: { sourceType: "commonjs" } },
  { files: ["test/**/*.ts"], extends: [tseslint.configs.recommended] },
);
