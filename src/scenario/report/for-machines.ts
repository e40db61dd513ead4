// Test results as JSON and as JUnit XML.
import { Chalk } from "chalk";
import type { Diagnostic } from "../../base/diagnostic.js";
import { groupBy } from "../../base/group-by.js";
import { renderJunit, type JunitCase } from "../../lint/report/junit.js";
import { fullMessageOf } from "../../lint/report/report.js";
import { displayPath } from "../../workspace/display-path.js";
import type { TestReport } from "../run-suites.js";
import { missedLinesOf, totalsOf } from "./coverage.js";
import { renderFailure } from "./pretty.js";

export function testsAsJson({
  results,
  mistakes,
  syntaxErrors,
  unreadable,
  warnings,
  notices,
  coverage,
}: TestReport): unknown {
  const failed = results.filter(({ failure }) => failure).length;
  return {
    tests: results.map(({ name, file, line, failure }) => ({
      name,
      file: displayPath(file),
      line,
      status: failure ? "failed" : "passed",
      failure: failure && {
        kind: failure.step.rule,
        message: failure.step.message,
        help: failure.step.help,
        line: failure.step.line,
        source: failure.error && placeOf(failure.error),
        trace: failure.trace,
        ran: failure.ran.map(placeOf),
      },
    })),
    diagnostics: [...syntaxErrors, ...mistakes, ...warnings, ...notices].map((each) => {
      const { column, rule, severity, message, help } = each;
      return { ...placeOf(each), column, rule, severity, message, help };
    }),
    coverage: coverage && {
      ...totalsOf(coverage),
      files: coverage.map((each) => ({
        file: displayPath(each.file),
        ...totalsOf([each]),
        missed: missedLinesOf(each).map(({ cell, line }) => ({ cell, line })),
      })),
    },
    summary: {
      tests: results.length,
      passed: results.length - failed,
      failed,
      errors: mistakes.length + syntaxErrors.length + unreadable.length,
    },
  };
}

function placeOf({ file, cell, line }: Diagnostic): { file: string; cell?: number; line: number } {
  return { file: displayPath(file), cell, line };
}

/** What kept tests from running is a failed case too, so that a CI server does not show a shorter, green list. */
export function testsAsJunit({ results, mistakes, syntaxErrors, unreadable }: TestReport): string {
  const plain = new Chalk({ level: 0 });
  const cases: JunitCase[] = [
    ...results.map(({ name, file, line, seconds, failure }) => ({
      name,
      file: displayPath(file),
      line,
      seconds,
      failure: failure && {
        message: failure.step.message,
        type: failure.step.rule,
        text: renderFailure(failure, plain),
      },
    })),
    ...[...syntaxErrors, ...mistakes].map((each) => ({
      name: `${each.rule} error on line ${each.fileLine}`,
      file: displayPath(each.file),
      line: each.fileLine,
      failure: { message: fullMessageOf(each), type: each.rule },
    })),
    ...unreadable.map(({ message }) => ({ name: "unreadable file", failure: { message } })),
  ];
  const suites = [...groupBy(cases, ({ file }) => file ?? "lot test")].map(([name, own]) => ({ name, cases: own }));
  return renderJunit("lot test", suites);
}
