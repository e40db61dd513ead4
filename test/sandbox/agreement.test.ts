import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { definitionsIn } from "../support/runtime.js";
import { openSandbox } from "../support/mqtt-client.js";
import { runScenarios } from "../support/scenario.js";

const value = fc.constantFrom(
  "PAYLOAD",
  "PAYLOAD AS DOUBLE * 1.5",
  "100 / PAYLOAD",
  'GET JSON "v" IN PAYLOAD',
  'GET TOPIC "state/+" + 1',
  'TOPIC POSITION 2 + ":" + PAYLOAD',
  "(PAYLOAD > 3)",
  "PAYLOAD AS BYTES",
);

/** An action of one stage publishes only to the next, so that every project comes to rest. */
function statement(stage: number) {
  const simple = fc.oneof(
    fc
      .tuple(value, fc.constantFrom("", " RETAIN", " QOS1"))
      .map(([v, flag]) => `PUBLISH TOPIC "s${stage + 1}/+" WITH ${v}${flag}`),
    value.map((v) => `KEEP TOPIC "state/+" WITH ${v}`),
  );
  return fc.oneof(
    simple,
    fc
      .tuple(value, simple, simple)
      .map(([v, a, b]) => `IF ${v.replace(" AS BYTES", "")} THEN\n        ${a}\n    ELSE\n        ${b}`),
    value.map((v) => `PUBLISH MODEL Record TO "s${stage + 1}/+" WITH\n        v = ${v}`),
  );
}

const action = fc
  .integer({ min: 0, max: 2 })
  .chain((stage) =>
    fc.tuple(
      fc.constant(stage),
      fc.constantFrom("TOPIC", "CHANGE"),
      fc.array(statement(stage), { minLength: 1, maxLength: 3 }),
    ),
  );

const project = fc
  .tuple(fc.constantFrom("", "COLLAPSED", "KEEP"), fc.array(action, { minLength: 2, maxLength: 4 }))
  .map(([shape, actions]) => [
    `DEFINE MODEL Record ${shape} WITH TOPIC "record/+"\n    ADD "v" WITH TOPIC "s0/+" AS TRIGGER\n    ADD INT "n" WITH n + 1`,
    ...actions.map(
      ([stage, trigger, lines], n) =>
        `DEFINE ACTION A${n}\nON ${trigger} "s${stage}/+" DO\n    ${lines.join("\n    ")}`,
    ),
  ]);

const message = fc.record({
  topic: fc.constantFrom("s0/a", "s0/b", "s1/a"),
  payload: fc.oneof(fc.constantFrom("0", "4", "2.50", "on", "", '{"v":7}', "é"), fc.string()),
  retain: fc.boolean(),
});

test("lot test and the live sandbox publish the same messages for the same input", async () => {
  let compared = 0;
  await fc.assert(
    fc.asyncProperty(project, fc.array(message, { minLength: 1, maxLength: 5 }), async (sources, inputs) => {
      const definitions = sources
        .map((source) => ({ source, ...definitionsIn(source)[0] }))
        .map(({ kind, name, source }) => ({ kind, name: name.text, source }));
      const { sandbox, client, heard, next } = await openSandbox({ runs: true, definitions }, [
        "#",
        "$SYS/Coreflux/Actions/+/Error",
      ]);
      const steps = [];
      for (const input of inputs) {
        client.publish(input.topic, input.payload, { retain: input.retain });
        await next(input.topic);
        sandbox.publish({ topic: "end", payload: "", retain: false });
        await next("end");
        const errors = heard.filter(({ topic }) => topic.startsWith("$SYS")).length;
        const out = heard.splice(0).filter(({ topic }) => !topic.startsWith("$SYS"));
        const countOf = (one) => out.filter(({ topic, text }) => topic === one.topic && text === one.text).length;
        steps.push(
          { publish: input },
          { expect: { topic: "#", count: out.length } },
          { expectError: { count: errors } },
          ...out.map((one) => ({ expect: { topic: one.topic, payload: one.text, count: countOf(one) } })),
        );
        compared += out.length;
      }
      const { results, mistakes } = await runScenarios(
        { "a.lot": sources.join("\n") },
        JSON.stringify({ tests: [{ name: "t", steps }] }),
      );
      expect([mistakes, results.map(({ failure }) => failure)]).toEqual([[], [undefined]]);
    }),
    { seed: 6, numRuns: 40 },
  );
  expect(compared).toBeGreaterThan(200);
});
