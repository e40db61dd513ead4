import { printable } from "../../base/text.js";
import { renderReport, type ReportFormat } from "../../lint/report/index.js";
import { renderDiagnostics } from "../../lint/report/pretty.js";
import { renderTotals } from "../../lint/report/summary.js";
import type { CompiledModel, OpcuaModel } from "../../opcua/model/compile-model.js";
import { recordNodeIds } from "../../opcua/model/output/save-model.js";
import { symbolsPathOf } from "../../opcua/model/symbols-file.js";
import { displayPath } from "../../workspace/display-path.js";
import type { Terminal } from "../terminal.js";
import { warn } from "../warn.js";

interface AcceptOptions {
  readonly format?: ReportFormat;
  /** A file of XML whose NodeIds the model must keep. */
  readonly replaces?: string;
}

/** Shows a compiled model's findings, and records its NodeIds. Undefined if it has errors. */
export function acceptModel(
  { model, diagnostics }: CompiledModel,
  terminal: Terminal,
  { format = "pretty", replaces }: AcceptOptions = {},
): OpcuaModel | undefined {
  const report = { diagnostics, fileCount: 1 };
  if (format !== "pretty") terminal.print(renderReport(format, report, terminal.style));
  else if (diagnostics.length > 0)
    terminal.note(`${renderDiagnostics(diagnostics, terminal.noteStyle)}\n\n${renderTotals(report)}`);
  if (!model?.hasNewSymbols) return model;

  const failure = recordNodeIds(model, replaces);
  if (failure) warn(failure.message, terminal);
  else
    terminal.note(
      `Recorded new NodeIds in ${printable(displayPath(symbolsPathOf(model.path)))}. Keep that file with the model.`,
    );
  return model;
}
