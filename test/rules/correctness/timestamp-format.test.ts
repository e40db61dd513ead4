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
  ...Object.fromEntries(
    [
      ["iso", "ISO"],
      ["Utc", "UTC"],
      ["unix-ms", "UNIX-MS"],
      ["%Y-%m-%dT%H:%M:%SZ", "yyyy-MM-dd'T'HH:mm:ss'Z'"],
      ["%H:%M", "HH:mm"],
      ["%d/%m", "dd/MM"],
      ["%Y-%j", "%Y-%j"],
      ["HH:mm:ss.SSS", "HH:mm:ss.fff"],
      ["yyyy-mm-dd", "yyyy-MM-dd"],
      ["yyyymmddHHmmss", "yyyyMMddHHmmss"],
      ["dd-mmm-yy", "dd-MMM-yy"],
      ["HH:MM dd/MM", "HH:mm dd/MM"],
      ["YY-mm-DD HH:MM:SS.sss", "yy-MM-dd HH:mm:ss.fff"],
    ].map(([wrong, meant]) => [
      `reads ${wrong} as ${meant}`,
      { text: stamp(`«"${wrong}"»`), fixed: stamp(`"${meant}"`) },
    ]),
  ),
  ...Object.fromEntries(
    [
      "mm",
      "%d",
      "HH:mm dd/MM",
      "dd mm:ss",
      "yyyyMMddHHmmss",
      "HH MM/dd",
      "HHmm_yyyy",
      "'%Y SSS' yyyy",
      "MMM d, h:mm tt",
    ].map((pattern) => [`takes ${pattern}`, stamp(`"${pattern}"`)]),
  ),
  "reports an old word in lower case": { text: stamp('«"date"»'), help: '"yyyy-MM-dd"' },
  "takes quoted text in a pattern": stamp("\"'ADDED' yyyy\""),
});
