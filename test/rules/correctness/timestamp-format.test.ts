import timestampFormat from "../../../rules/correctness/timestamp-format.js";
import { definition, publishing } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

const stamp = (format) => publishing(`TIMESTAMP ${format}`);

testRule(timestampFormat, {
  "names ISO": { text: stamp('«"iso-8601"»'), fixed: stamp('"ISO"') },
  "names UNIX-MS": { text: stamp('«"EPOCH_MS"»'), fixed: stamp('"UNIX-MS"') },
  "does not guess at a local time": { text: stamp('«"LOCAL"»'), fixed: stamp('"LOCAL"') },
  "lowers the year and the day": { text: stamp('«"YYYY-MM-DD HH:mm"»'), fixed: stamp('"yyyy-MM-dd HH:mm"') },
  "shows the pattern for an old word": { text: stamp('«"HOUR"»'), help: '"HH" AS INT' },
  "checks models": definition("DEFINE MODEL Oven", 'ADD "at" WITH TIMESTAMP «"NOW"»'),
  "reports UTC on request": { text: stamp('«"UTC"»'), options: { requireIso: true }, fixed: stamp('"ISO"') },
  "takes a name in another case": stamp('"unix-ms"'),
  "takes quoted text in a pattern": stamp("\"'ADDED' yyyy\""),
});
