import { lot } from "../../src/base/dedent.js";
import { routeTypeOf } from "../../src/project/routes/route-types.js";
import type { Tag } from "../../src/project/routes/tags.js";
import type { Route } from "../../src/syntax/tree/tree.js";
import { defineRule, type Finding } from "../define-rule.js";
import { ofKind } from "../queries/nodes.js";
import { tagsInMemoryOf, type Extent } from "../queries/routes/tag-memory.js";

export default defineRule({
  id: "tag-overlap",
  severity: "warning",
  summary: "Two tags of a Modbus or S7 route share memory in a way that is rarely meant.",
  why: "Two floats one register apart each read half of the other, and two tags that write one place undo each other. Reading one place twice, or a word and its halves, is usual and is not reported.",
  needsContext: true,
  examples: { bad: floatsAt(0, 2), good: floatsAt(0, 4) },
  check({ definitions, report }) {
    for (const route of ofKind(definitions, "route")) overlapsIn(route).forEach(report);
  },
});

interface PlacedTag extends Extent {
  readonly tag: Tag;
}

function overlapsIn(route: Route): Finding[] {
  const isServer = routeTypeOf(route)?.family === "server";
  const tagsByUnit = new Map<string, PlacedTag[]>();
  // A line with a syntax error may be the one that changes a tag's width.
  const broken = new Set(route.unreadLines.map(({ scope }) => scope.start));
  return tagsInMemoryOf(route).flatMap(({ tag, extent }) => {
    if (!extent || broken.has(tag.tag.span.start)) return [];
    const later = { ...extent, tag };
    let finding: Finding | undefined;
    for (let at = later.start; at < later.end; at += later.unitBits) {
      const unit = `${later.space} ${at}`;
      const there = tagsByUnit.get(unit) ?? [];
      for (const earlier of there) finding ??= clash(earlier, later, isServer);
      // One of several equal tags stands for all, which keeps each list short.
      if (!there.some((earlier) => isAlike(earlier, later))) tagsByUnit.set(unit, [...there, later]);
    }
    return finding ?? [];
  });
}

function clash(earlier: PlacedTag, later: PlacedTag, isServer: boolean): Finding | undefined {
  const finding = (problem: string, help: string): Finding => ({
    span: later.address.value.span,
    message: `The tags \`${earlier.tag.name}\` and \`${later.tag.name}\` ${problem}.`,
    help,
  });
  if (!contains(earlier, later) && !contains(later, earlier)) {
    const lower = earlier.start < later.start ? earlier : later;
    const step = (lower.end - lower.start) / lower.unitBits;
    const help = `\`${lower.tag.name}\` is ${lower.end - lower.start} bits wide, so the next free address is ${step} higher than its own.`;
    return finding("overlap in part", help);
  }
  if (isServer) return finding("both set the same memory of the server", "Give each an address of its own.");
  if (!earlier.tag.isWritable || !later.tag.isWritable) return undefined;
  return finding("both write the same memory", "Correct an address, or let only one of them be writable.");
}

function contains(outer: Extent, inner: Extent): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

function isAlike(a: PlacedTag, b: PlacedTag): boolean {
  return a.start === b.start && a.end === b.end && a.tag.isWritable === b.tag.isWritable;
}

function floatsAt(feed: number, load: number): string {
  return lot`
    DEFINE ROUTE SawLine WITH TYPE SIEMENS_S7
        ADD S7_CONFIG
            WITH IP "saw.example"
        ADD MAPPING Drive
            WITH SOURCE_TOPIC "mill/saw"
            ADD TAG Feed
                WITH ADDRESS "DB4.DBD${feed}"
                WITH DATA_TYPE "REAL"
            ADD TAG Load
                WITH ADDRESS "DB4.DBD${load}"
                WITH DATA_TYPE "REAL"`;
}
