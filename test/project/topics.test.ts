import { describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { textAt } from "../../src/base/span.js";
import { matchesFilter } from "../../src/base/topic-filter.js";
import { mayMatch, mustMatch, UNKNOWN, type TopicPattern } from "../../src/project/topics/pattern.js";
import { topicTrieOf } from "../../src/project/topics/topic-trie.js";
import { piecesOf } from "../../src/project/topics/topic-use.js";
import { allTopicUsesOf, topicUsesOf } from "../../src/project/topics/topic-uses.js";
import type { Definition } from "../../src/syntax/tree/tree.js";
import { action, block, model, route, together } from "../support/plant-texts.js";
import { projectOfTexts } from "../support/project.js";

const SEEDED = { seed: 20_260_105, numRuns: 300 };

const patternsOf = (...levels: (string | null)[]) =>
  fc
    .tuple(fc.array(fc.constantFrom(...levels), { maxLength: 3 }), fc.constantFrom(...levels, "#"))
    .map(([first, last]): TopicPattern => [...first, last]);

const anyPattern = patternsOf("a", "b", "$s", "+", UNKNOWN);

describe("patterns", () => {
  test("a plain topic must and may match exactly the filters that receive it", () => {
    const topics = fc.array(fc.constantFrom("a", "b", "$s", ""), { minLength: 1, maxLength: 4 });
    const law = fc.property(topics, patternsOf("a", "b", "$s", "+"), (topic, filter) => {
      const isReceived = matchesFilter(filter.join("/"), topic.join("/"));
      expect([mustMatch(topic, filter), mayMatch(topic, filter)]).toEqual([isReceived, isReceived]);
    });
    fc.assert(law, SEEDED);
  });

  test("the trie finds what comparing with each pattern finds, and each once", () => {
    const law = fc.property(
      fc.array(anyPattern, { maxLength: 30, size: "max" }),
      fc.array(anyPattern),
      (patterns, queries) => {
        const items = patterns.map((pattern, id) => ({ pattern, id }));
        const trie = topicTrieOf(items);
        const inOrder = (found: typeof items) => found.toSorted((a, b) => a.id - b.id);
        for (const query of queries) {
          expect(inOrder(trie.overlapping(query).flat())).toEqual(
            items.filter(({ pattern }) => mayMatch(query, pattern)),
          );
          expect(inOrder(trie.covering(query).flat())).toEqual(
            items.filter(({ pattern }) => mustMatch(query, pattern)),
          );
        }
      },
    );
    fc.assert(law, SEEDED);
  });

  test("a wildcard over thousands of siblings is answered with one bucket", () => {
    const trie = topicTrieOf(Array.from({ length: 5000 }, (_, n) => ({ pattern: ["plant", `m${n}`, "speed"] })));
    expect(trie.overlapping(["plant", UNKNOWN, "speed"]).map(({ length }) => length)).toEqual([5000]);
  });

  test("a topic of 50,000 levels overflows no stack", () => {
    const pattern = Array<string>(50_000).fill("a");
    expect(topicTrieOf([{ pattern }]).covering(pattern)).toHaveLength(1);
  });
});

/** The uses of the last definition of `text`. */
function usesIn(text: string, query = topicUsesOf) {
  const project = projectOfTexts({ "a.lot": text });
  expect(project.cells[0].parsed.errors).toEqual([]);
  return query(project, project.entries.at(-1)?.definition as Definition);
}

const listed = (text: string, query = topicUsesOf) => usesIn(text, query).map(({ via, text }) => `${via} ${text}`);

describe("uses", () => {
  test("a wildcard is kept in a trigger, and unknown where it is inherited", () => {
    const uses = usesIn(
      action("A", 'TOPIC "in/+"', 'PUBLISH TOPIC "out/+/z" + TOPIC POSITION 2 WITH GET TOPIC "last/+"'),
    );
    expect(uses.map(({ role, pattern }) => [role, pattern])).toEqual([
      ["listen", ["in", "+"]],
      ["write", ["out", UNKNOWN, UNKNOWN]],
      ["get", ["last", UNKNOWN]],
    ]);
  });

  test("a topic without a string of its own is only inferred", () => {
    const text = action(
      "A",
      "START",
      'SET "t" WITH "out/" + PAYLOAD',
      "PUBLISH TOPIC {t} WITH 1",
      "PUBLISH TOPIC PAYLOAD WITH 1",
    );
    expect(listed(text)).toEqual([]);
    expect(usesIn(text, allTopicUsesOf).map(({ pattern }) => pattern)).toEqual([["out", UNKNOWN], []]);
  });

  test("a variable that is set from itself is unknown in the end", () => {
    const [use] = usesIn(action("A", "START", 'SET "t" WITH {t} + {t} + "/a"', 'PUBLISH TOPIC "x/" + {t} WITH 1'));
    expect(use.pattern).toEqual(["x", UNKNOWN, "#"]);
  });

  test("pieces point at the spelled text, outside placeholders", () => {
    const text = action(
      "A",
      "START",
      'SET "site" WITH "North"',
      'PUBLISH TOPIC {site} + "/Line" + PAYLOAD + "/{id}x" WITH 1',
    );
    expect(piecesOf(usesIn(text)[0]).map(({ span }) => textAt(text, span))).toEqual(["North", "Line", "x"]);
  });

  test("what a model inherits is inferred", () => {
    const text = together(
      model("Base", 'INT "a" WITH TOPIC "in/a" AS TRIGGER'),
      model('M FROM Base WITH TOPIC "m"', 'INT "b" WITH TOPIC "in/b"'),
    );
    expect(listed(text)).toEqual(["model-topic m", "model-field m/b", "bound-field in/b"]);
    expect(listed(text, allTopicUsesOf)).toEqual(expect.arrayContaining(["bound-field in/a", "model-field m/a"]));
  });

  test("a tag publishes under its mapping's prefix, and listens only if writable", () => {
    const tags = [
      block("TAG A", 'DESTINATION_TOPIC "no"'),
      block("TAG B", 'SOURCE_TOPIC "b"', "WRITABLE true", 'DESTINATION_TOPIC "b/set"'),
    ];
    expect(listed(route("EIP", block("MAPPING M", 'SOURCE_TOPIC "plc"', ...tags)))).toEqual([
      "tag-value plc/A",
      "tag-value b",
      "tag-write b/set",
    ]);
  });

  test("a bridge uses the topic on the side that is this broker", () => {
    const mapping = block("MAPPING M", 'SOURCE_TOPIC "a/#"', 'DESTINATION_TOPIC "b/#"', 'DIRECTION "IN"');
    const bridge = (side: string) => route("MQTT_BRIDGE", block(side, "BROKER SELF"), mapping);
    expect(listed(bridge("SOURCE_CONFIG"))).toEqual(["bridge-in a/#"]);
    expect(listed(bridge("DESTINATION_CONFIG"), allTopicUsesOf)).toEqual(["bridge-out b/#"]);
  });
});
