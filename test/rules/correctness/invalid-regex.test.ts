import invalidRegex from "../../../rules/correctness/invalid-regex.js";
import { accessRule } from "../../support/plant-texts.js";
import { definition, publishing, testing } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

const filtering = (pattern: string) => publishing(`FILTER PAYLOAD USING REGEX ${pattern}`);

testRule(invalidRegex, {
  "names the fault": { text: filtering('«"(?P<n>a)"»'), message: "Python", help: "(?<name>", severity: "error" },
  "checks a comparison": publishing('(PAYLOAD NOT MATCHES REGEX («"*.csv"»))'),
  "checks SPLIT": publishing('SPLIT PAYLOAD USING REGEX «"[,"»'),
  "checks a method": publishing('PAYLOAD.EXTRACT(«"a)"»)'),
  "checks a constraint": definition("DEFINE MODEL Pallet", 'ADD STRING "code" WITH CONSTRAINT MATCHES «"P("»'),
  "checks an access rule": accessRule("Guard", 100, "Connect", 'IF USER MATCHES REGEX «"^[a"» THEN\n    ALLOW'),
  "only warns where it depends on how escapes are decoded": {
    text: filtering(String.raw`«"[^\\]+"»`),
    severity: "warning",
  },
  "takes a doubled backslash before a bracket": filtering(String.raw`"\\(a"`),
  "takes what .NET has and lot cannot run": filtering(String.raw`"(?i)\A(?>a+)[a-z-[x]]"`),
  "leaves a part of a joined pattern alone": publishing('(PAYLOAD MATCHES REGEX "(" + TOPIC POSITION 1 + ")")'),
  "leaves a test of equality alone": publishing('(PAYLOAD MATCHES "(")'),
  "marks a pattern between slashes": { text: testing('PAYLOAD MATCHES REGEX «"/^ab/i"»'), help: '"(?i)^ab"' },
  "takes slashes that are meant": testing('PAYLOAD MATCHES REGEX "/ab/"'),
});
