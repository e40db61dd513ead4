import { memoize } from "../../src/base/memoize.js";
import { defineRule } from "../define-rule.js";
import { heartbeat } from "../examples.js";
import { judged, writtenNameOf } from "../queries/nodes.js";
import { wordsOf } from "../queries/words/names.js";

const GENERIC_WORDS = `action model rule route connector my new test tmp data db calc helper util utils
  foo bar example untitled copy do everything stuff`.split(/\s+/);

const ADVICE = {
  action: "what it does, as in `CheckOvenDoor`",
  model: "what it holds, as in `OvenStatus`",
  route: "where it leads, as in `BatchArchive`",
  rule: "what it guards, as in `GuardRecipes`",
};

export default defineRule<{ words: readonly string[] }>({
  id: "generic-name",
  severity: "warning",
  summary: "The name of an action, model, route or rule has only words such as `my`, `test` or `data`.",
  why: "A broker has one list of names for each kind. A name that says nothing is hard to find there, and the next deploy that picks it too replaces the definition.",
  options: { words: { default: [], description: "More words that say nothing." } },
  examples: { bad: heartbeat({ name: "NewAction2" }), good: heartbeat({ name: "SendHeartbeat" }) },
  check({ cell, definitions, options, report }) {
    const generic = genericWordsWith(options.words);
    for (const definition of judged(definitions)) {
      const [{ kind }, name] = [definition, writtenNameOf(cell, definition)];
      const words = wordsOf(name.text);
      if (words.length === 0 || !words.every((word) => generic.has(word))) continue;
      report({
        span: name.span,
        message: `\`${name.text}\` does not say what this ${kind} is for.`,
        help: `Name it for ${ADVICE[kind]}.`,
      });
    }
  },
});

const genericWordsWith = memoize(
  (own: readonly string[]) => new Set([...GENERIC_WORDS, ...own.map((word) => word.toLowerCase())]),
);
