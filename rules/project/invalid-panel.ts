import { lot } from "../../src/base/dedent.js";
import { resolveDefinition } from "../../src/project/lookup.js";
import type { Project } from "../../src/project/project.js";
import type { PanelLine } from "../../src/syntax/tree/tree.js";
import { defineRule, type Finding } from "../define-rule.js";
import { ofKind } from "../queries/nodes.js";

export default defineRule({
  id: "invalid-panel",
  severity: "warning",
  summary: "A panel has a line that the broker takes, and then ignores or misreads.",
  why: "Broker 2.22 repairs or drops what it cannot read in a panel and mostly says nothing, so the mistake shows only on the screen.",
  examples: { bad: panelVisibleTo('"published"'), good: panelVisibleTo("PUBLIC") },
  check({ definitions, project, report }) {
    for (const line of ofKind(definitions, "panel").flatMap(({ knownLines }) => knownLines)) {
      const finding = findingOn(project, line);
      if (finding) report(finding);
    }
  },
});

function findingOn(project: Project, line: PanelLine): Finding | undefined {
  if ("cast" in line && line.cast && !/^(?:NUMBER|BOOLEAN|STRING)$/i.test(line.cast.text)) {
    const message = `A binding with \`AS ${line.cast.text}\` shows 0.`;
    return { span: line.cast.span, message, help: "Write `AS NUMBER`, `AS BOOLEAN` or `AS STRING`." };
  }
  if (line.kind === "bind-topic" && line.secondTopic) {
    const help = "Publish both values on one topic, or add a component for each.";
    return {
      span: line.secondTopic.span,
      message: "A binding has one topic, and the broker ignores this second one.",
      help,
    };
  }
  if (line.kind === "visibility" && !/^(?:PUBLIC|SHARED|PRIVATE)$/i.test(line.value.text)) {
    const message = `\`${line.value.text}\` is no visibility, so the panel is private and nobody else sees it.`;
    return { span: line.value.span, message, help: "Write `PUBLIC`, `SHARED` or `PRIVATE`." };
  }
  if (line.kind === "set-model" && resolveDefinition(project, "model", line.model.text)?.isCollapsed) {
    const message = `\`SET MODEL\` does nothing to \`${line.model.text}\`, which is \`COLLAPSED\`.`;
    return {
      span: line.model.span,
      message,
      help: "Use `INVOKE ACTION`, with an action that publishes the whole model.",
    };
  }
  if (line.kind === "trigger-route" && line.event?.text.startsWith("_")) {
    const message = "A panel cannot trigger an event whose name starts with `_`.";
    return { span: line.event.span, message, help: "Rename the event." };
  }
  if (line.kind !== "form") return undefined;
  return {
    span: line.span,
    message: "The broker draws nothing for a form or its fields.",
    help: "Add one component for each input.",
  };
}

function panelVisibleTo(visibility: string): string {
  return lot`
    DEFINE PANEL CellarBoard
        WITH VISIBILITY ${visibility}
        ADD COMPONENT "Mash" WITH TYPE "gauge"
            BIND VALUE TO TOPIC "cellar/mash" AS NUMBER`;
}
