import { join } from "node:path";
import { runSuites, type TestOptions } from "../../src/scenario/run-suites.js";
import { makeFolder, type Files } from "./folder.js";

/** Runs `yaml` as `a.test.yml` against `files`, in this process. */
export function runScenarios(files: Files, yaml: string, options: TestOptions = {}) {
  const root = makeFolder({ ...files, "a.test.yml": yaml });
  return runSuites([{ root, files: [join(root, "a.test.yml")] }], options);
}

/** The verdict on one test of these steps: `pass`, or each failure and mistake as `line: message`. The first step is on line 4. */
export async function verdictOn(files: Files, steps: string[], setup = "", options: TestOptions = {}): Promise<string> {
  const yaml = `tests:\n  - name: t\n    steps:\n${steps.map((step) => `      - ${step}\n`).join("")}${setup}`;
  const { results, mistakes, syntaxErrors } = await runScenarios(files, yaml, options);
  const problems = [...syntaxErrors, ...mistakes, ...results.flatMap(({ failure }) => failure?.step ?? [])];
  return (
    problems.map(({ line, message }) => `${line}: ${message}`).join("\n") ||
    (results.length === 1 ? "pass" : "did not run")
  );
}
