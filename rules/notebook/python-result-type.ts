import { lot } from "../../src/base/dedent.js";
import { memoize } from "../../src/base/memoize.js";
import { brokerDoes } from "../../src/language/broker-versions.js";
import type { Project } from "../../src/project/project.js";
import { outlineOf } from "../../src/syntax/python/outline.js";
import { nonTextReturnsOf } from "../../src/syntax/python/returned-types.js";
import { findStatements } from "../../src/syntax/tree/find.js";
import { treeOf } from "../../src/syntax/tree/walk.js";
import { defineRule } from "../define-rule.js";

export default defineRule({
  id: "python-result-type",
  severity: "error",
  summary: "On broker 2.22.0, a function that `CALL PYTHON` names returns something other than text.",
  why: "That broker ends the action with an error unless the result is a `str`. The rule is silent with any other `brokerVersion`, or none.",
  examples: {
    language: "python",
    bad: '# Script Name: Spectrum\ndef analyse(samples):\n    return {"count": len(samples)}',
    good: '# Script Name: Spectrum\nimport json\ndef analyse(samples):\n    return json.dumps({"count": len(samples)})',
    files: {
      "lot.config.json": '{ "brokerVersion": "2.22.0" }',
      "spindle.lot": lot`
        DEFINE ACTION AnalyseVibration
        ON TOPIC "sensors/spindle/samples" DO
            CALL PYTHON "Spectrum.analyse"
                WITH (PAYLOAD)
                RETURN AS {result}
            PUBLISH TOPIC "processed/spindle" WITH {result}`,
    },
  },
  check({ cell, project, report }) {
    const script = cell.language === "python" ? cell.entries[0] : undefined;
    if (!script || !brokerDoes("take-only-text-for-python", project.settings.brokerVersion)) return;
    for (const called of outlineOf(cell).functions.values()) {
      if (!calledTargetsOf(project).has(`${script.name}.${called.name}`)) continue;
      for (const { span, type } of nonTextReturnsOf(cell.text, called)) {
        const isPlain = type === "number" || type === "bool";
        report({
          span,
          message: `\`${called.name}\` returns a ${type}, and broker 2.22.0 ends the calling action unless it gets a \`str\`.`,
          help: isPlain ? "Write `return str(…)`." : "Write `return json.dumps(…)`, and read it with `GET JSON`.",
        });
      }
    }
  },
});

const calledTargetsOf = memoize((project: Project): ReadonlySet<string> => {
  const trees = project.entries.flatMap(({ definition }) => treeOf(definition) ?? []);
  return new Set(trees.flatMap((tree) => findStatements(tree, "call-python")).map(({ target }) => target.text));
});
