// The Testing view: the server lists the scenarios, and `lot test` runs them.
import * as vscode from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";
import { errorMessage } from "../../../src/base/errors.js";
import { renderPlace } from "../../../src/base/paths.js";
import { printable } from "../../../src/base/text.js";
import { SCENARIOS_REQUEST, type Scenario } from "../../../src/lsp/protocol.js";
import { jsonOrNothing } from "../../../src/source/data/json-text.js";
import { withLineEnds } from "../../../src/source/line-ends.js";
import { run, type Program } from "./program.js";

/** What this reads of `lot test --format json`. */
interface TestReport {
  readonly tests: readonly { readonly name: string; readonly failure?: Problem }[];
  readonly diagnostics: readonly (Problem & {
    readonly file: string;
    readonly cell?: number;
    readonly severity: string;
  })[];
}

interface Problem {
  readonly message: string;
  readonly help?: string;
  readonly line: number;
}

export function offerScenarios(client: LanguageClient, program: Program): vscode.Disposable {
  const controller = vscode.tests.createTestController("lot", "LoT scenarios");
  /** By the id of a scenario's item, which is its URI. */
  const roots = new Map<string, string>();

  async function refresh(): Promise<void> {
    const scenarios = await client.sendRequest<Scenario[]>(SCENARIOS_REQUEST);
    for (const { uri, root } of scenarios) roots.set(uri, root);
    controller.items.replace(scenarios.map((scenario) => itemOf(controller, scenario)));
  }
  // A failure of the server shows in the status bar.
  const refreshSoon = (): void => void refresh().catch(() => undefined);
  controller.refreshHandler = refresh;
  refreshSoon();

  controller.createRunProfile("Run", vscode.TestRunProfileKind.Run, async (request, token) => {
    const [testRun, cancel] = [controller.createTestRun(request), new AbortController()];
    token.onCancellationRequested(cancel.abort.bind(cancel));
    for (const item of request.include ?? childrenOf(controller.items)) {
      if (token.isCancellationRequested || request.exclude?.includes(item)) continue;
      const file = item.parent ?? item;
      const own = item.children.size > 0 ? childrenOf(item.children) : [item];
      const tests = own.filter((test) => !request.exclude?.includes(test));
      const args = [
        "test",
        vscode.Uri.parse(file.id).fsPath,
        ...(item.parent ? [`--name=${item.label}`] : []),
        "--format",
        "json",
      ];
      for (const test of tests) testRun.started(test);
      const output = await run(program, args, roots.get(file.id) ?? "", cancel.signal).catch((error: unknown) => ({
        stdout: "",
        stderr: errorMessage(error),
      }));
      if (!cancel.signal.aborted) record(testRun, tests, output);
    }
    testRun.end();
  });

  const watcher = vscode.workspace.createFileSystemWatcher("**/{*.test.yml,*.test.yaml,lot.config.json}");
  return vscode.Disposable.from(
    controller,
    watcher,
    watcher.onDidCreate(refreshSoon),
    watcher.onDidChange(refreshSoon),
    watcher.onDidDelete(refreshSoon),
    vscode.workspace.onDidChangeWorkspaceFolders(refreshSoon),
  );
}

function itemOf(controller: vscode.TestController, scenario: Scenario): vscode.TestItem {
  const uri = vscode.Uri.parse(scenario.uri);
  const file = controller.createTestItem(scenario.uri, vscode.workspace.asRelativePath(uri), uri);
  for (const { name, line } of scenario.tests) {
    const test = controller.createTestItem(name, name, uri);
    test.range = new vscode.Range(line, 0, line, 0);
    file.children.add(test);
  }
  return file;
}

function childrenOf(items: vscode.TestItemCollection): vscode.TestItem[] {
  return Array.from(items, ([, item]) => item);
}

/** A test passes only if `lot test` says so. One that it does not mention did not run, and gets the cause. */
function record(
  testRun: vscode.TestRun,
  tests: readonly vscode.TestItem[],
  output: { stdout: string; stderr: string },
): void {
  const report = jsonOrNothing(output.stdout) as TestReport | undefined;
  const remarks = [
    ...(report?.diagnostics ?? []).map((each) => `${renderPlace(each)}: ${each.severity}: ${textOf(each)}`),
    output.stderr,
  ].join("\n");
  const verdicts = report?.tests.map(({ name, failure }) =>
    failure ? `FAIL  ${name}\n${textOf(failure)}` : `pass  ${name}`,
  );
  testRun.appendOutput(withLineEnds(printable([...(verdicts ?? []), remarks].join("\n")), "\r\n"));
  for (const test of tests) {
    const results = report?.tests.filter(({ name }) => name === test.id) ?? [];
    const messages = results.flatMap(({ failure }) => {
      if (!failure) return [];
      const message = new vscode.TestMessage(textOf(failure));
      message.location = test.uri && new vscode.Location(test.uri, new vscode.Position(failure.line - 1, 0));
      return message;
    });
    if (results.length === 0)
      testRun.errored(test, new vscode.TestMessage(remarks.trim() || "lot test did not run it."));
    else if (messages.length > 0) testRun.failed(test, messages);
    else testRun.passed(test);
  }
}

function textOf({ message, help }: Problem): string {
  return help === undefined ? message : `${message}\n${help}`;
}
