import type { ChalkInstance } from "chalk";
import { renderPlace } from "../../base/paths.js";
import { counted, oneLine } from "../../base/text.js";
import type { GraphDocument, GraphLink, GraphPlace } from "./graph-document.js";

const PHRASES = { publishes: "published by", keeps: "kept by", listens: "sent to", reads: "read by" };

const PHRASE_WIDTH = "maybe sent to".length;

export function renderGraphText({ topics, calls, dependents }: GraphDocument, style: ChalkInstance): string {
  const linkLine = (link: GraphLink, topic: string): string => {
    const phrase = `${link.certain === false ? "maybe " : ""}${PHRASES[link.how]}`.padEnd(PHRASE_WIDTH);
    const spelling = link.topic === topic ? "" : ` as ${oneLine(link.topic)}`;
    return `  ${phrase}  ${link.kind} ${oneLine(link.name)}${spelling}  ${style.dim(oneLine(renderPlace(link)))}`;
  };
  const sections = topics
    .filter(isUsed)
    .map(({ topic, writers, readers }) => [
      style.bold(oneLine(topic)) + (writers.length === 0 ? style.dim("  (from outside the project)") : ""),
      ...[...writers, ...readers].map((link) => linkLine(link, topic)),
    ]);
  if (calls.length > 0) sections.push(calls.map(({ caller, callee }) => `action ${caller} calls ${callee}`));
  if (dependents) sections.push(dependentLines(oneLine(topics[0]?.topic ?? ""), dependents, style));
  return sections.map((lines) => lines.join("\n")).join("\n\n") || "No topic is published or read here.";
}

export function isUsed({ writers, readers }: GraphDocument["topics"][number]): boolean {
  return writers.length + readers.length > 0;
}

function dependentLines(topic: string, dependents: readonly GraphPlace[], style: ChalkInstance): string[] {
  if (dependents.length === 0) return [`Nothing in the project depends on ${topic}.`];
  return [
    `${counted(dependents.length, "definition depends", "definitions depend")} on ${topic}:`,
    ...dependents.map((place) => `  ${place.kind} ${oneLine(place.name)}  ${style.dim(oneLine(renderPlace(place)))}`),
  ];
}
