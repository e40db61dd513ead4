import { closestWord } from "../../base/near-miss.js";
import { counted, oneLine } from "../../base/text.js";
import type { Project } from "../project.js";
import type { GraphDocument } from "./graph-document.js";
import { isUsed } from "./render-text.js";
import { topicGraphOf } from "./topic-graph.js";

/** Why the graph may show less than the reader expects: nothing uses the `topic` asked for, or some text does not parse. */
export function graphNotes(project: Project, document: GraphDocument, topic: string | undefined): string[] {
  const notes: string[] = [];
  if (topic !== undefined && !document.topics.some(isUsed)) {
    const known = topicGraphOf(project).topics.map(({ text }) => text);
    const near = closestWord(topic, known);
    const advice = near === undefined ? "`lot graph` lists the topics." : `Did you mean \`${near}\`?`;
    notes.push(oneLine(`No definition writes or reads \`${topic}\`. ${advice}`));
  }
  const errorCount = project.cells.reduce((sum, { parsed }) => sum + parsed.errors.length, 0);
  if (errorCount > 0) {
    notes.push(
      `The project has ${counted(errorCount, "syntax error")}, and what does not parse is left out. Run \`lot lint\`.`,
    );
  }
  return notes;
}
