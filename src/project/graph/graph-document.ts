// The graph as `--format json` prints it. Every other format is drawn from this.
import { groupBy } from "../../base/group-by.js";
import type { DefinitionKind } from "../../base/kinds.js";
import { maskSecrets } from "../../base/secrets.js";
import type { Span } from "../../base/span.js";
import { positionIn } from "../../source/diagnostic-at.js";
import type { Entry } from "../project.js";
import type { IndexedUse } from "../topics/topic-index.js";
import type { DownstreamGraph } from "./downstream.js";
import type { Reader, TopicGraph } from "./topic-graph.js";

export interface GraphDocument {
  readonly topics: readonly {
    readonly topic: string;
    readonly writers: readonly GraphLink[];
    readonly readers: readonly GraphLink[];
  }[];
  readonly calls: readonly { readonly caller: string; readonly callee: string }[];
  /** Only with `--topic`. */
  readonly dependents?: readonly GraphPlace[];
}

type ShowPath = (path: string) => string;

export interface GraphPlace {
  readonly kind: DefinitionKind;
  readonly name: string;
  readonly file: string;
  readonly cell?: number;
  readonly line: number;
}

export interface GraphLink extends GraphPlace {
  readonly how: "publishes" | "keeps" | "listens" | "reads";
  /** The topic or filter as this definition spells it. */
  readonly topic: string;
  /** For a reader: false if it gets the topic only for some values of the parts that are computed at run time. */
  readonly certain?: boolean;
}

/** `showPath` spells a file's absolute path for the reader. */
export function graphDocumentOf(graph: TopicGraph | DownstreamGraph, showPath: ShowPath): GraphDocument {
  return {
    topics: graph.topics.map(({ text, writers, readers }) => ({
      topic: maskSecrets(text),
      writers: linksOf(writers, showPath),
      readers: linksOf(readers, showPath),
    })),
    calls: graph.calls.map(({ caller, callee }) => ({ caller: caller.name, callee: callee.name })),
    dependents:
      "dependents" in graph ? graph.dependents.map((entry) => placeAt(entry, entry.header, showPath)) : undefined,
  };
}

/** A definition that does the same thing on several lines is listed once, at the first. */
function linksOf(uses: readonly (IndexedUse | Reader)[], showPath: ShowPath): GraphLink[] {
  const alike = groupBy(uses, (each) => [each.entry.kind, each.entry.name, howOf(each), each.use.text].join(" "));
  return [...alike.values()].map(([first]) => ({
    ...placeAt(first.entry, first.use.span, showPath),
    how: howOf(first),
    topic: maskSecrets(first.use.text),
    certain: "isCertain" in first ? first.isCertain : undefined,
  }));
}

function howOf({ use }: IndexedUse): GraphLink["how"] {
  if (use.role === "write") return use.isKept ? "keeps" : "publishes";
  return use.role === "get" || use.field?.isTrigger === false ? "reads" : "listens";
}

function placeAt({ kind, name, cell }: Entry, span: Span, showPath: ShowPath): GraphPlace {
  return { kind, name, file: showPath(cell.file), cell: cell.number, line: positionIn(cell, span.start).line };
}
