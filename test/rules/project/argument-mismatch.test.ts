import argumentMismatch from "../../../rules/project/argument-mismatch.js";
import { action, callable, together } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const SCALE = 'DEFINE ACTION Scale\nINPUT a AS INT\nINPUT b AS INT\nDO\n    SET "r" WITH 1\nRETURN\n    OUTPUT r';
const calling = (call: string) => together(SCALE, action("Run", "START", `CALL ACTION ${call}`));
const python = (signature: string, target: string, args: string) => ({
  text: action("Run", "START", `CALL PYTHON ${target}`, `    WITH (${args})`, "    RETURN AS {r}"),
  files: { "flow.py": `# Script Name: Flow\ndef f(${signature}):\n    return 1\n` },
});

testRule(argumentMismatch, {
  "reports an omitted input": { text: calling("«Scale» WITH a = 1"), message: "omits `b`", severity: "error" },
  "counts the results": { text: calling("«Scale» WITH a = 1, b = 2 RETURN x, y"), message: "1 output" },
  "takes any order, any result name, and no RETURN": together(
    calling("Scale WITH b = 1, a = 2 RETURN other"),
    action("Also", "START", "CALL ACTION Scale WITH a = 1, b = 2"),
  ),
  "softens a callee with a trigger": { text: calling("«Run»"), severity: "warning" },
  "says nothing of a callee that is defined twice": together(
    calling("Scale WITH c = 1"),
    callable("Scale", 'SET "y" WITH 1'),
  ),
  "reports too few Python arguments": {
    ...python("a, b, c=1", '«"Flow.f"»', "1"),
    message: "at least 2 arguments, but gets 1",
  },
  "reports too many": python("a", '«"Flow.f"»', "1, 2"),
  "allows for defaults": python("a, b=1", '"Flow.f"', "1"),
  "allows for *args": python("a, *rest", '"Flow.f"', "1, 2, 3"),
  "marks an event that is sent as the data": {
    text: `DEFINE ROUTE Log WITH TYPE MYSQL\n    ADD EVENT Save\n        WITH QUERY "q"\n\n${action("A", "START", 'TRIGGER "Log" TO «"Save"» FOR "hello"', 'TRIGGER "Log" TO "Save" FOR "Save"')}`,
    help: 'FOR "Save"',
  },
});
