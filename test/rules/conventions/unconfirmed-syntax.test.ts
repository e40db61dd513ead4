import { expect, test } from "@jest/globals";
import { lintProject } from "../../../src/lint/lint-project.js";
import { checkRuleSettings } from "../../../src/lint/rule-settings.js";
import unconfirmedSyntax from "../../../rules/conventions/unconfirmed-syntax.js";
import { action, definition, publishing, testing } from "../../support/snippets.js";
import { projectOfCase, testRule } from "../../support/test-rule.js";

testRule(unconfirmedSyntax, {
  "marks a form once, and fixes it everywhere": {
    text: testing("PAYLOAD = 2", 'SET "a" WITH (PAYLOAD «=» 1)'),
    severity: "info",
    message: "(single-equals)",
    fixed: testing("PAYLOAD == 2", 'SET "a" WITH (PAYLOAD == 1)'),
  },
  "warns of a form that 2.x refuses": {
    text: publishing("«TRIM» PAYLOAD"),
    severity: "warning",
    fixed: publishing("PAYLOAD TRIM"),
  },
  "makes that an error on 2.x": {
    text: publishing('«{ "a": 1 }»'),
    settings: { brokerVersion: "2.0" },
    severity: "error",
  },
  "takes old forms on 1.x": { text: testing("TRIM PAYLOAD = 1"), settings: { brokerVersion: "1.9" } },
  "still marks an unconfirmed form on 1.x": { text: publishing("«TIMESTAMP»"), settings: { brokerVersion: "1.9" } },
  "takes the forms that are allowed": { text: publishing("TRIM PAYLOAD"), options: { allow: ["prefix-trim"] } },
  "marks newer syntax once": {
    text: publishing("NULL", 'SET "a" WITH «NULL»'),
    severity: "warning",
    message: "`NULL`",
  },
  "takes newer syntax after 2.22.0": { text: publishing("NULL"), settings: { brokerVersion: "2.22.21" } },
  "marks a + that may be either": {
    text: publishing('«GET TOPIC "bins/full" + {n}»'),
    severity: "warning",
    message: "(ambiguous-get-topic)",
  },
  "takes a + that is plain": action(
    'SET "a" WITH GET TOPIC "bins/" + {n}',
    'SET "b" WITH GET TOPIC "bin" + {n} + "/kg"',
    'SET "c" WITH GET TOPIC ("bin" + {n})',
    'SET "d" WITH GET TOPIC "bin" AS INT + {n}',
  ),
  "marks a topic read as an array": action('SET "a" WITH («GET TOPIC "list" AS ARRAY»)'),
  "marks MATCHES before plain text": testing('PAYLOAD «MATCHES» "open"'),
  "leaves MATCHES before a pattern to another rule": testing('PAYLOAD MATCHES "^open"'),
  "respells the old fields of PUBLISH MODEL": {
    text: action('PUBLISH MODEL «"Oven"» TO "o" WITH', "    a = 1«,»", '    «"b"» = 2'),
    fixed: action('PUBLISH MODEL Oven TO "o" WITH', "    a = 1", "    b = 2"),
  },
  "respells a route": {
    text: definition("DEFINE ROUTE Log WITH TYPE MYSQL", 'ADD EVENT «"Save"»'),
    fixed: definition("DEFINE ROUTE Log WITH TYPE MYSQL", "ADD EVENT Save"),
  },
  "leaves working spellings to another rule": action("SET a TO 1"),
  "keeps a name that loses its quotes apart from the word before it": {
    text: definition("DEFINE ROUTE Log WITH TYPE MYSQL", 'ADD EVENT«"Save"»'),
    fixed: definition("DEFINE ROUTE Log WITH TYPE MYSQL", "ADD EVENT Save"),
  },
  "does not turn what may be a subtraction into a comment": { text: publishing("5«--2»"), fixed: publishing("5--2") },
  "shows the older form of a member": { text: publishing("«PAYLOAD.a[0].b»"), help: 'GET JSON "a[0].b" IN PAYLOAD' },
  "shows the older form of a function": { text: publishing("«MAX(1, 2)»"), help: "IF {a} > {b}" },
  "leaves a call that no broker has to its own rule": publishing("Math.round(1)"),
});

const lint = (ruleCase) => lintProject(projectOfCase(unconfirmedSyntax, ruleCase), { rules: [unconfirmedSyntax] });

test.each([
  ["PAYLOAD = 1", undefined, "safe"],
  ['TOPIC "a"', undefined, "unsafe"],
  ["TRIM PAYLOAD", undefined, "unsafe"],
  ["TRIM PAYLOAD", "2.22", "safe"],
])("the fix of %s on broker %s is %s", (value, brokerVersion, safety) => {
  expect(lint({ text: publishing(value), settings: { brokerVersion } })[0].fix?.safety).toBe(safety);
});

test("refuses to allow a form that does not exist", () => {
  const { settings } = projectOfCase(unconfirmedSyntax, { text: "", options: { allow: ["prefix-trimm"] } });
  expect(() => checkRuleSettings(settings, [unconfirmedSyntax])).toThrow("Did you mean `prefix-trim`?");
});
