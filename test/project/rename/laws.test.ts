// The law of fixes: after a rename or a fix, the same definitions feed one another, and each verdict and test holds.
import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { fixProject } from "../../../src/lint/fix/fix-project.js";
import { lintProject } from "../../../src/lint/lint-project.js";
import { withFiles } from "../../../src/project/build-project.js";
import { editedFiles } from "../../../src/project/cells.js";
import { topicGraphOf } from "../../../src/project/graph/topic-graph.js";
import type { Project } from "../../../src/project/project.js";
import { planRename } from "../../../src/project/rename/rename.js";
import { mayMatch } from "../../../src/project/topics/pattern.js";
import { topicIndexOf } from "../../../src/project/topics/topic-index.js";
import { notebook } from "../../support/folder.js";
import { projectOfTexts } from "../../support/project.js";
import { start } from "../../support/runtime.js";
import { runScenarios } from "../../support/scenario.js";
import { definition, together } from "../../support/snippets.js";
import { on, scenario } from "../../support/test-rename.js";

const topics = fc
  .tuple(fc.constantFrom("Line", "hall"), fc.constantFrom("Pump", "fan", "Fan"), fc.constantFrom("Set", "run"))
  .map((levels) => levels.join("/"));

/** Mostly the topic itself, and now and then a filter that covers it. */
const filterFor = (topic: string, choice: number) => {
  const [a, b, c] = topic.split("/");
  return [`${a}/+/${c}`, `${a}/#`, `+/${b}/#`][choice] ?? topic;
};

const VALUES = ['GET JSON "netWeight" IN PAYLOAD', "PAYLOAD", '"seen"', "TOPIC POSITION 2"];

const projects = fc
  .record({
    sent: fc.uniqueArray(topics, { minLength: 1, maxLength: 3 }),
    readers: fc.array(fc.tuple(fc.nat(), fc.nat(7), fc.constantFrom(...VALUES)), { minLength: 1, maxLength: 3 }),
    rules: fc.array(fc.tuple(fc.nat(), fc.nat(5), fc.constantFrom("ana", "")), { maxLength: 2 }),
  })
  .map(({ sent, readers, rules }) => {
    const pick = (index: number, choice: number) => filterFor(sent[index % sent.length], choice);
    const writers = together(
      definition("DEFINE MODEL sack_record COLLAPSED", 'ADD INT "netWeight"'),
      definition("DEFINE ACTION add_one\nINPUT oldValue AS INT\nDO", 'SET "sum" WITH {oldValue} + 1') +
        "\nRETURN\n    OUTPUT sum",
      on(
        "send_all",
        "go",
        ...sent.flatMap((topic, index) => [
          `CALL ACTION add_one WITH oldValue = ${index} RETURN nextValue`,
          `PUBLISH MODEL sack_record TO "${topic}" WITH`,
          "    netWeight = {nextValue}",
        ]),
      ),
    );
    const others = together(
      ...readers.map(([index, choice, value], at) =>
        on(`Read${at}`, pick(index, choice), `PUBLISH TOPIC "out/r${at}" TO ${value}`),
      ),
      ...rules.map(([index, choice, user], at) =>
        definition(
          `DEFINE RULE Guard${at} WITH PRIORITY ${200 + at} FOR Subscribe TO TOPIC "${pick(index, choice)}"`,
          `IF USER IS "${user}" THEN`,
          "    ALLOW",
        ),
      ),
    );
    const steps = sent.map((topic, index) => `expect: { topic: ${topic}, payload: { netWeight: ${index + 1} } }`);
    const tests = scenario(
      "call: { action: add_one, with: { oldValue: 1 }, returns: { sum: 2 } }",
      "publish: { topic: go, payload: 1 }",
      ...steps,
    );
    return projectOfTexts({ "a.lot": writers, "b.lotnb": notebook(others), "a.test.yml": tests });
  });

const requests = fc.oneof(
  fc.constantFrom(
    { kind: "action", from: "add_one", to: "Increment" },
    { kind: "model", from: "sack_record", to: "Sack" },
    { kind: "field", from: "sack_record.netWeight", to: "grams" },
  ),
  fc.constantFrom(
    ...[
      "Line site",
      "Line site/north",
      "hall Line",
      "+/Pump +/pump",
      "+/Fan +/fan",
      "Line/Pump Line/motor",
      "hall/fan fan",
      "+/+/Set +/+/set",
      "Line/+/run run/+",
    ].map((pair) => {
      const [from, to] = pair.split(" ");
      return { kind: "topic", from, to };
    }),
  ),
);

const textsOf = ({ files, dataFiles }: Project) =>
  Object.fromEntries([...files, ...dataFiles].map(({ name, text }) => [name, text]));

/** With definitions by their place, and payloads without their keys, so that no name shows. */
async function behaviourOf(project: Project) {
  const { topics, calls } = topicGraphOf(project);
  const placeOf = (entry) => project.entries.indexOf(entry);
  const feeds = topics.flatMap(({ writers, readers }) =>
    writers.flatMap((writer) => readers.map((reader) => `${placeOf(writer.entry)}>${placeOf(reader.entry)}`)),
  );
  const plant = start(together(...project.entries.map(({ source }) => source)));
  plant.publish("go", "1");
  const verdicts = plant.messages.flatMap(({ topic }) =>
    ["ana", "bo"].map(
      (user) => plant.runtime.decide({ client: { user, clientId: "c" }, operation: "Subscribe", topic }).isAllowed,
    ),
  );
  const { "a.test.yml": yaml, ...files } = textsOf(project);
  const { results, mistakes } = await runScenarios(files, yaml);
  expect([mistakes, results.map(({ failure }) => failure)]).toEqual([[], [undefined]]);
  return {
    feeds: feeds.sort(),
    calls: calls.map(({ caller, callee }) => [placeOf(caller), placeOf(callee)]),
    payloads: plant.messages.map(({ payload }) => String(payload).replace(/"\w+":/, "")),
    verdicts,
  };
}

function renamed(project: Project, request): Project | undefined {
  try {
    const { edits, unfollowed, taken } = planRename(project, request);
    return unfollowed.length + taken.length > 0 ? undefined : withFiles(project, editedFiles(edits));
  } catch (error) {
    expect(error.message).toMatch("has no topic");
  }
}

test("a rename changes nothing but the name, and renaming back restores every byte", async () => {
  let restored = 0;
  const property = fc.asyncProperty(projects, requests, async (project, request) => {
    const after = renamed(project, request);
    fc.pre(after !== undefined);
    expect(await behaviourOf(after)).toEqual(await behaviourOf(project));
    const owner = request.kind === "field" ? "sack_record." : "";
    // Where the new levels had other topics under them, renaming back would take those along.
    if (
      request.kind === "topic" &&
      topicIndexOf(project).uses.some(
        ({ pattern }) =>
          mayMatch(pattern, [...request.to.split("/"), "#"]) && !mayMatch(pattern, [...request.from.split("/"), "#"]),
      )
    )
      return;
    const back = renamed(after, { kind: request.kind, from: owner + request.to, to: request.from.slice(owner.length) });
    if (back && ++restored) expect(textsOf(back)).toEqual(textsOf(project));
  });
  await fc.assert(property, { seed: 20261225, numRuns: 120 });
  expect(restored).toBeGreaterThan(90);
});

test("safe fixes and fixes that rename change nothing but names", async () => {
  const fixedRules = new Set();
  const property = fc.asyncProperty(projects, fc.boolean(), async (project, isUnsafeAllowed) => {
    for (const { rule, fix } of lintProject(project)) if (fix) fixedRules.add(rule);
    const { project: after } = fixProject(project, { isUnsafeAllowed });
    expect(await behaviourOf(after)).toEqual(await behaviourOf(project));
  });
  await fc.assert(property, { seed: 20261225, numRuns: 80 });
  expect([...fixedRules]).toEqual(
    expect.arrayContaining(["topic-case", "field-name-case", "entity-name-case", "variable-name-case"]),
  );
});
