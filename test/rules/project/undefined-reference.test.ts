import undefinedReference from "../../../rules/project/undefined-reference.js";
import { action, block, callable, model, route, together } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const doing = (...lines: string[]) => action("Run", "START", ...lines);
const python = (target: string) => doing(`CALL PYTHON ${target}`, "    WITH (1)", "    RETURN AS {r}");
const script = (body: string) => ({ "flow.py": `# Script Name: Flow\n${body}\n` });

testRule(undefinedReference, {
  "suggests a name and its place": {
    text: doing("CALL ACTION «ScaleWieght»"),
    files: { "a.lot": callable("ScaleWeight", 'SET "y" WITH 1') },
    help: "`ScaleWeight` (a.lot:1)",
    severity: "error",
  },
  "is softened in a bare folder": { text: doing("CALL ACTION «Scale»"), extent: "undeclared", severity: "warning" },
  "is silent without the whole project": { text: doing("CALL ACTION Scale"), extent: "fragment" },
  "checks parents, nested models and storage": `${model("M FROM «Base»", '«Motor» "motor"')}\n    STORE IN "«Archive»" WITH TABLE "t"`,
  "takes names that are on the broker": {
    text: doing("CALL ACTION SharedScale"),
    settings: { externalNames: ["Shared*"] },
  },
  "takes a broken definition, whatever broke": {
    text: doing("CALL ACTION A", "CALL ACTION B", "CALL ACTION C"),
    files: { "a.lot": "DEFINE ACTION A\n  ?\n\nDEFINE ACTON B\nDO", "c.lot": "define action C" },
  },
  "finds a missing template, and takes what it might expand to": together(
    doing("CALL ACTION Yard_east_Warn"),
    "DEFINE THING Yard\n    WITH THING east OF «Silo»",
  ),
  "checks the event of a TRIGGER": together(
    route("MYSQL", block("EVENT Save"), block("MAPPING Line")),
    doing(
      'TRIGGER "Plant" TO 1 FOR "«Safe»"',
      "TRIGGER Plant TO 1 FOR Line",
      'TRIGGER "Plant" TO 1 FOR "Sa" + PAYLOAD',
    ),
  ),
  "checks the script": python('"«Flow».litres"'),
  "checks the function": {
    text: python('"Flow.«liters»"'),
    files: script("def litres(x):\n    return x"),
    help: "`litres`",
  },
  "takes a function that may be imported": { text: python('"Flow.floor"'), files: script("from math import floor") },
  "never softens a target without one dot": {
    text: python('«"Flow"»'),
    extent: "undeclared",
    severity: "error",
    message: "one dot",
  },
  "leaves the name of an agent alone": doing(
    'CALL AGENT "Helper.execute"',
    '    WITH (task = "a")',
    "    RETURN AS {r}",
  ),
  "reports a cycle of parents once, never softened": {
    text: together(model("Heir FROM A"), model("A FROM «B»"), model("B FROM A")),
    extent: "undeclared",
    severity: "error",
    message: "`A` → `B` → `A`",
  },
  "reports an action that calls itself": callable("A", "CALL ACTION «A» WITH x = 1"),
  "takes two ways to one callee": together(
    doing("CALL ACTION A", "CALL ACTION B"),
    callable("A", "CALL ACTION B"),
    callable("B", 'SET "y" WITH 1'),
  ),
  "names the type that a field was meant to have": { text: model("Oven", '«INTEGER» "count"'), help: "Write `INT`" },
  "marks a name before a dot that is neither a variable nor a route": {
    text: together(
      route("MYSQL", block("EVENT Save")),
      doing(
        'SET "v" WITH «Math».PI',
        'SET "v" WITH «msg».payload',
        'KEEP TOPIC "t" WITH v.a + Plant.CONNECTED + Math.abs(1) + ERROR.MESSAGE',
      ),
    ),
    settings: { brokerVersion: "2.23.0" },
    severity: "warning",
  },
  "checks the functions of a script that has a bare yield": {
    text: together(python('"Flow.«liters»"'), ...["litres", "ticks", "log"].map((name) => python(`"Flow.${name}"`))),
    files: script('def ticks(n):\n    yield\nwith (a if b else c) as log:\n    pass\ndef litres(n):\n    return "1"'),
    help: "`litres`",
  },
});
