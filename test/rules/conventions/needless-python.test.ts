import needlessPython from "../../../rules/conventions/needless-python.js";
import { action } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

const calling = (target) => (script) => ({
  text: action(`CALL PYTHON ${target}`),
  files: { "Units.py": `# Script Name: Units\n${script}\n` },
});
const flagged = calling('«"Units.f"»');
const quiet = calling('"Units.f"');

testRule(needlessPython, {
  "marks arithmetic after a docstring": flagged(
    'def f(a, b=2):\n    """Scales."""\n    # in bar\n    return (float(a) - 4) * -b / 16 % 3 >= int(b)',
  ),
  "marks joined text": flagged('def f(a): return a + "!"'),
  "takes a library": quiet("import math\ndef f(a): return math.sqrt(a)"),
  "takes another function": quiet("def f(a): return round(a)"),
  "takes a power": quiet("def f(a): return a ** 2"),
  "takes a base": quiet("def f(a): return int(a, 16)"),
  "takes a global": quiet("def f(a): return a * FACTOR"),
  "takes formatting": quiet('def f(a): return "%05d" % a'),
  "takes a test of membership": quiet("def f(a, b): return a in b"),
  "takes two statements": quiet("def f(a):\n    print(a)\n    return a"),
  "takes a decorated function": quiet("@logged\ndef f(a): return a"),
  "cannot tell without the function": quiet("def g(a): return a"),
});
