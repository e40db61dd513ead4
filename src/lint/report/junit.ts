// JUnit XML: a writer for any test results, and findings in that shape.
import { groupBy } from "../../base/group-by.js";
import { counted, printable } from "../../base/text.js";
import { displayPath } from "../../workspace/display-path.js";
import { fullMessageOf, renderDiagnosticPlace, type Report } from "./report.js";

export interface JunitSuite {
  readonly name: string;
  readonly cases: readonly JunitCase[];
}

export interface JunitCase {
  readonly name: string;
  /** By default the name of its suite. */
  readonly classname?: string;
  readonly file?: string;
  readonly line?: number;
  readonly seconds?: number;
  readonly failure?: { readonly message: string; readonly type?: string; readonly text?: string };
  /** Shown with the case, without failing it. */
  readonly output?: string;
}

export function renderJunit(name: string, suites: readonly JunitSuite[]): string {
  const totalsOf = (cases: readonly JunitCase[]): Attributes => ({
    tests: cases.length,
    failures: cases.filter(({ failure }) => failure).length,
    errors: 0,
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${attributes({ name, ...totalsOf(suites.flatMap(({ cases }) => cases)) })}>`,
    ...suites.flatMap((suite) => [
      `  <testsuite${attributes({ name: suite.name, ...totalsOf(suite.cases) })}>`,
      ...suite.cases.flatMap((each) => linesOfCase(each, suite.name)),
      "  </testsuite>",
    ]),
    "</testsuites>",
  ].join("\n");
}

/** A suite a file and a case a finding. An info never fails a run, so it fails no case. */
export function renderJunitReport({ diagnostics, fileCount }: Report): string {
  const suites = [...groupBy(diagnostics, ({ file }) => displayPath(file))].map(([file, own]) => ({
    name: file,
    cases: own.map((diagnostic): JunitCase => {
      const { rule, severity, message, fileLine } = diagnostic;
      const text = fullMessageOf(diagnostic);
      const result = severity === "info" ? { output: text } : { failure: { message, type: severity, text } };
      return { name: `${rule} at ${renderDiagnosticPlace(diagnostic)}`, file, line: fileLine, ...result };
    }),
  }));
  // CI servers take a report with no case at all for a failed run.
  const clean = { name: "lot lint", cases: [{ name: `No findings in ${counted(fileCount, "file")}` }] };
  return renderJunit("lot lint", suites.length > 0 ? suites : [clean]);
}

type Attributes = Readonly<Record<string, string | number | undefined>>;

function linesOfCase({ name, classname, file, line, seconds, failure, output }: JunitCase, suite: string): string[] {
  const open = `    <testcase${attributes({ name, classname: classname ?? suite, file, line, time: seconds?.toFixed(3) })}`;
  const inner: string[] = [];
  if (failure) {
    const { message, type, text = message } = failure;
    inner.push(`      <failure${attributes({ message, type })}>${escaped(text)}</failure>`);
  }
  if (output !== undefined) inner.push(`      <system-out>${escaped(output)}</system-out>`);
  return inner.length === 0 ? [`${open}/>`] : [`${open}>`, ...inner, "    </testcase>"];
}

function attributes(values: Attributes): string {
  return Object.entries(values)
    .flatMap(([key, value]) => (value === undefined ? [] : [` ${key}="${escaped(String(value), /[&<>"\n\t]/g)}"`]))
    .join("");
}

/** XML 1.0 has no way to write control characters, half a surrogate pair, or the two non-characters. */
function escaped(text: string, special = /[&<>]/g): string {
  return printable(text)
    .replace(/[\p{Surrogate}\ufffe\uffff]/gu, "\ufffd")
    .replace(special, (character) => `&#${character.charCodeAt(0)};`);
}
