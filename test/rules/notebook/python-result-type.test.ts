import pythonResultType from "../../../rules/notebook/python-result-type.js";
import { action } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const CALLER = action("A", "START", 'CALL PYTHON "Lab.score"\n    WITH (1)\n    RETURN AS {r}');
const script = (body: string, brokerVersion = "2.22.0") => ({
  language: "python" as const,
  text: `# Script Name: Lab\ndef helper(x):\n    return 1\ndef score(x):\n${body.replace(/^/gm, "    ")}`,
  files: { "a.lot": CALLER },
  settings: { brokerVersion },
});

testRule(pythonResultType, {
  "marks each return": script("if x:\n    «return [x]»\n«return float(x) * 1.8 + 32»"),
  "follows a variable": { ...script('result = {}\nresult["a"] = x\n«return result»'), help: "json.dumps" },
  "takes a variable that becomes text": script("r = {}\nr = json.dumps(r)\nreturn r"),
  "takes what may be text": script('if x:\n    return x * 2\nreturn "%d" % 5'),
  "takes an inner function": script("def inner():\n    return 1\nreturn str(inner())"),
  "is silent on another broker": script("return {}", "2.22.21"),
});
