import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { cyclesOf, cycleThrough, renderCycle } from "../../../rules/queries/references/cycles.js";

test("an edge is in a group exactly when its end leads back to its start", () => {
  const law = fc.property(fc.array(fc.record({ from: fc.nat(6), to: fc.nat(6) }), { maxLength: 12 }), (edges) => {
    const leadsBack = ({ from, to }: (typeof edges)[number]) => {
      const reached = new Set([to]);
      for (const node of reached) for (const edge of edges) if (edge.from === node) reached.add(edge.to);
      return reached.has(from);
    };
    const groups = cyclesOf(edges);
    expect(edges.filter((edge) => groups.flat().includes(edge))).toEqual(edges.filter(leadsBack));
    for (const group of groups) {
      const cycle = cycleThrough(group[0], group);
      expect(cycle.map(({ to }) => to)).toEqual([...cycle.slice(1), cycle[0]].map(({ from }) => from));
    }
  });
  fc.assert(law, { seed: 20_260_105, numRuns: 300 });
});

test("a ring of 50,000 overflows no stack, and is shown short", () => {
  const [group, ...others] = cyclesOf(Array.from({ length: 50_000 }, (_, n) => ({ from: n, to: (n + 1) % 50_000 })));
  expect(others).toEqual([]);
  expect(renderCycle(cycleThrough(group[0], group).map(({ from }) => `A${from}`))).toBe(
    "`A0` → `A1` → `A2` → `A3` → 49995 more → `A49999` → `A0`",
  );
});
