import { InvalidArgumentError } from "commander";
import { isTopicFilter } from "../../base/topic-filter.js";
import { downstreamOf } from "../../project/graph/downstream.js";
import { graphDocumentOf } from "../../project/graph/graph-document.js";
import { graphNotes } from "../../project/graph/graph-notes.js";
import { renderDot, renderMermaid } from "../../project/graph/render-diagram.js";
import { renderGraphText } from "../../project/graph/render-text.js";
import { graphOfFiles } from "../../project/graph/topic-graph.js";
import { displayPath } from "../../workspace/display-path.js";
import { lacksLot, loadProject, noFilesError } from "../../workspace/load-project.js";
import { defineCommand } from "../define-command.js";
import { ExitCode } from "../exit-code.js";
import { formatOption } from "../flags.js";
import { matchingPaths } from "../path-arguments.js";

interface GraphFlags {
  readonly format: "text" | "mermaid" | "dot" | "json";
  readonly topic?: string;
}

export default defineCommand<[paths: string[]], GraphFlags>({
  configure: (command) =>
    command
      .argument("[paths...]", "files or folders; by default, the project around the current folder", matchingPaths)
      .addOption(formatOption("text", "mermaid", "dot", "json"))
      .option("--topic <topic>", "show only this topic or filter, and all that depends on it", topicOrFilter),
  hasOutputFile: true,
  examples: [
    ["lot graph", "list each topic with its publishers and readers"],
    ["lot graph --topic kiln/zone1/celsius", "see what breaks if that topic changes"],
    ["lot graph --format dot -o plant.dot", "write the project for Graphviz to draw"],
  ],
  run([paths], { format, topic }, terminal) {
    const loaded = loadProject(paths);
    if (lacksLot(loaded)) throw noFilesError(paths);
    const { project, requested, unreadable } = loaded;
    const graph = topic === undefined ? graphOfFiles(project, requested) : downstreamOf(project, topic);
    const document = graphDocumentOf(graph, displayPath);
    if (format === "json") terminal.printJson(document);
    else if (format === "text") terminal.print(renderGraphText(document, terminal.style));
    else terminal.print(format === "dot" ? renderDot(document) : renderMermaid(document));

    for (const note of graphNotes(project, document, topic)) terminal.note(note);
    unreadable.forEach(terminal.reportError);
    return unreadable.length > 0 ? ExitCode.BadInput : ExitCode.Ok;
  },
});

function topicOrFilter(text: string): string {
  if (!isTopicFilter(text)) {
    throw new InvalidArgumentError("Give a topic, or a filter in which + is a whole level and # is the last one.");
  }
  return text;
}
