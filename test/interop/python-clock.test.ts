import { expect, test } from "@jest/globals";
import { replayOf } from "../support/recording.js";
import { verdictOn } from "../support/scenario.js";

const filesFor = (expression: string) => ({
  "a.lot":
    'DEFINE ACTION A\nON TOPIC "in" DO\n    CALL PYTHON "S.f"\n        WITH (PAYLOAD)\n        RETURN AS {r}\n    PUBLISH TOPIC "out" WITH {r}\n',
  "S.py": `# Script Name: S\nimport time\nfrom datetime import date, datetime, timedelta, timezone\ndef f(x):\n    return str(${expression})\n`,
});

test.each([
  ["time.time()", "1767576600.0"],
  ["time.strftime('%H:%M')", "01:30"],
  ["datetime.now()", "2026-01-05 01:30:00"],
  ["datetime.now().timestamp()", "1767576600.0"],
  ["datetime.now(timezone(timedelta(hours=1))).isoformat()", "2026-01-05T02:30:00+01:00"],
  ["date.today()", "2026-01-05"],
  ["datetime.now() - datetime.strptime('2026-01-05', '%Y-%m-%d')", "1:30:00"],
  ["isinstance(datetime.now() + timedelta(1), datetime) and isinstance(datetime(2026, 1, 1), date)", "True"],
])("a script sees the virtual clock: %s", async (expression, text) => {
  const steps = ["advance: 90m", "publish: { topic: in, payload: x }", `expect: { topic: out, payload: "${text}" }`];
  expect(await verdictOn(filesFor(expression), steps)).toBe("pass");
});

test("a replay runs each version's own script on the recording's clock, and names the one that changed", async () => {
  const report = await replayOf(filesFor("datetime.now().hour"), [[0, "in", "x"]], {
    before: filesFor("datetime.now().day"),
  });
  expect(report.groups).toMatchObject([{ first: { before: "1", after: "6" }, changedDefinitions: ["python/S"] }]);
});
