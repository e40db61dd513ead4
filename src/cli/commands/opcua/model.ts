import { dirname, resolve } from "node:path";
import { LotError } from "../../../base/errors.js";
import { counted, printable } from "../../../base/text.js";
import { REPORT_FORMATS, type ReportFormat } from "../../../lint/report/index.js";
import { compileOpcuaModel, type CompiledModel, type OpcuaModel } from "../../../opcua/model/compile-model.js";
import { ModelSources } from "../../../opcua/model/model-sources.js";
import { renderDocs } from "../../../opcua/model/output/render-docs.js";
import { renderNodeset } from "../../../opcua/model/output/render-nodeset.js";
import { saveGenerated } from "../../../opcua/model/output/save-model.js";
import { symbolsPathOf } from "../../../opcua/model/symbols-file.js";
import { contentOfModel } from "../../../opcua/server/nodeset-content.js";
import type { Server } from "../../../opcua/server/server.js";
import { displayPath } from "../../../workspace/display-path.js";
import { fileIdentityOf } from "../../../workspace/links.js";
import { defineCommand } from "../../define-command.js";
import { ExitCode } from "../../exit-code.js";
import { formatOption } from "../../flags.js";
import { acceptModel } from "../../opcua/accept-model.js";
import { addServerOptions, serve, untilInterrupted, type ServerFlags } from "../../opcua/serving.js";
import { matchingPath } from "../../path-arguments.js";
import type { Terminal } from "../../terminal.js";
import { rerunOnChange } from "../../watch-files.js";

interface Flags extends ServerFlags {
  readonly output?: string;
  readonly docs?: string;
  readonly force?: boolean;
  readonly watch?: boolean;
  readonly serve?: boolean;
  readonly format: ReportFormat;
}

export default defineCommand<[file: string], Flags>({
  configure: (command) =>
    addServerOptions(
      command
        .argument("<file>", "the model, in YAML", matchingPath)
        .option("-o, --output <file>", "write the NodeSet2 XML here, not to standard output")
        .option("--docs <file>", "also describe the model in Markdown")
        .option("--force", "overwrite a file that lot did not generate, or whose symbols file is lost")
        .addOption(formatOption(...REPORT_FORMATS))
        .option("--watch", "compile again after each change")
        .option("--serve", "run a simulated server of the model")
        .optionsGroup("With --serve:"),
    ),
  examples: [
    ["lot opcua model filler.yml -o Filler.NodeSet2.xml --docs filler.md", "compile and document a model"],
    ["lot opcua model filler.yml --watch --serve", "see each edit in a live server"],
  ],
  async run([file], flags, terminal) {
    const path = resolve(file);
    checkFlags(path, flags);
    if (flags.watch) return watch(path, flags, terminal);
    const model = writeOutputs(await compileOpcuaModel(path), flags, terminal);
    if (!model) return ExitCode.No;
    return flags.serve ? untilInterrupted(() => serveModel(model, flags, terminal), terminal) : ExitCode.Ok;
  },
});

function checkFlags(path: string, { output, docs, format, serve, files, simulate, seed }: Flags): void {
  if (/\.xml$/i.test(path)) {
    throw new LotError("usage", "`lot opcua model` compiles YAML, and this file is XML.", {
      hint: "To look at a NodeSet2 file, give it to `lot opcua serve`.",
    });
  }
  const paths = [
    path,
    symbolsPathOf(path),
    ...[output, docs].flatMap((each) => (each === undefined || each === "-" ? [] : each)),
  ];
  if (new Set(paths.map(fileIdentityOf)).size < paths.length) {
    throw new LotError("usage", "The model, its symbols file, the XML and the Markdown must be four different files.");
  }
  if (docs === "-") throw new LotError("usage", "--docs takes the name of a file.");
  if (output === "-" && format !== "pretty")
    throw new LotError("usage", `With --format ${format} standard output holds the findings.`, {
      hint: "Give -o a file.",
    });
  if (!serve && (files ?? simulate ?? seed) !== undefined)
    throw new LotError("usage", "--files, --simulate and --seed go with --serve.");
}

function writeOutputs(compiled: CompiledModel, flags: Flags, terminal: Terminal): OpcuaModel | undefined {
  const { docs, force = false, format } = flags;
  const { output = flags.watch || flags.serve || format !== "pretty" ? undefined : "-" } = flags;
  const model = acceptModel(compiled, terminal, { format, replaces: force || output === "-" ? undefined : output });
  if (!model) return undefined;
  const save = (file: string, text: string): void => {
    const shown = printable(displayPath(file));
    terminal.note(saveGenerated(file, text, force) === "written" ? `Wrote ${shown}.` : `${shown} is up to date.`);
  };
  if (output === "-") terminal.write(renderNodeset(model));
  else {
    terminal.note(`Compiled ${counted(model.nodes.length, "node")}.`);
    if (output !== undefined) save(output, renderNodeset(model));
  }
  if (docs !== undefined) save(docs, renderDocs(model));
  return model;
}

function serveModel(model: OpcuaModel, flags: Flags, terminal: Terminal): Promise<Server> {
  const isOutputTaken = flags.output === "-" || flags.format !== "pretty";
  return serve(contentOfModel(model), model.path, flags, terminal, isOutputTaken ? terminal.note : terminal.print);
}

/** Compiles after each change. While the model has errors, the server keeps serving the last version that had none. */
async function watch(path: string, flags: Flags, terminal: Terminal): Promise<ExitCode> {
  let server: Server | undefined;
  let { port } = flags;
  const sources = new ModelSources(path);
  async function run(watchToo: (folder: string) => void): Promise<void> {
    try {
      const compiled = await compileOpcuaModel(path);
      for (const imported of compiled.importedPaths) {
        sources.add(imported);
        watchToo(dirname(imported));
      }
      const model = writeOutputs(compiled, flags, terminal);
      sources.markSymbolsSeen();
      if (model && flags.serve) {
        await server?.close();
        server = undefined;
        server = await serveModel(model, { ...flags, port }, terminal);
        ({ port } = server);
      }
    } catch (error) {
      if (!(error instanceof LotError) || error.kind === "usage") throw error;
      terminal.reportError(error);
    }
    terminal.note("Watching for changes.");
  }
  try {
    // Whole folders, since chokidar notices only one of several files that do not exist yet.
    await rerunOnChange([path, dirname(path)], terminal.interruption(), run, {
      isRelevant: sources.isRelevant,
      depth: 0,
    });
  } finally {
    await server?.close();
  }
  return ExitCode.Interrupted;
}
