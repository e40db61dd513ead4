// What a project really published is never a difference, whatever the broker's random numbers, delays and env values were.
import { expect, test } from "@jest/globals";
import { topicIndexOf } from "../../src/project/topics/topic-index.js";
import { Runtime } from "../../src/runtime/runtime.js";
import { isTrigger, writersOf } from "../../src/scenario/replay/analysis/writers.js";
import { replay } from "../../src/scenario/replay/replay.js";
import { reportOf } from "../../src/scenario/replay/report.js";
import { keptOf } from "../../src/scenario/run/tested-project.js";
import { seededRandom } from "../../src/scenario/seeded-random.js";
import { CASE_TEXTS } from "../support/lot-arbitraries.js";
import { projectOfTexts } from "../support/project.js";
import { recordingOf, type Line } from "../support/recording.js";
import { sampleOf } from "../support/sample.js";

const PAYLOADS = ["5", "95.5", "true", "false", '{"value":120,"id":"a"}', "text", "0", "1"];

class Filled extends Map {
  get = (name) => super.get(name) ?? "17";
}

/** The traffic of a broker whose clock is not the recorder's, with an input every 10 s on each topic that is read. */
function trafficOf(project): Line[] {
  const lines: Line[] = [];
  let seconds = 0;
  const runtime = new Runtime({
    now: () => 1e12 + seconds * 1000,
    random: seededRandom(99),
    env: new Filled(),
    secrets: new Filled(),
    send: () => ({ kind: "text", text: "42" }),
    observer: {
      onPublish: ({ topic, payload }) => seconds > 0 && lines.push([seconds + 0.004, topic, String(payload)]),
      onFailure() {},
      onNotice() {},
    },
  });
  runtime.load(keptOf(project, () => false).definitions);
  const topics = topicIndexOf(project)
    .uses.filter(({ use }) => use.role !== "write")
    .sort((a, b) => Number(isTrigger(a.use)) - Number(isTrigger(b.use)))
    .map(({ pattern }) => pattern.map((level) => (level === null || level === "+" || level === "#" ? "x" : level)))
    .filter((levels) => writersOf(project, levels).length === 0)
    .map((levels) => levels.join("/"))
    .filter((topic) => /^[^+#]+$/.test(topic));
  for (const payload of PAYLOADS) {
    for (const topic of [...new Set(topics)].slice(0, 40)) {
      seconds += 10;
      if (runtime.nextDue() <= 1e12 + seconds * 1000) runtime.fireNextTimer();
      seconds += 1;
      lines.push([seconds, topic, payload]);
      runtime.receive({ topic, payload, retain: false, qos: 0 });
    }
  }
  return lines;
}

test("each case replays its own traffic with no difference", async () => {
  let compared = 0;
  const failures = [];
  for (const text of sampleOf(CASE_TEXTS, 5)) {
    const project = projectOfTexts({ "a.lot": text });
    const isRunnable = project.cells.every(({ parsed }) => parsed.errors.length === 0);
    const lines = isRunnable ? trafficOf(project) : [];
    if (lines.length === 0) continue;
    const options = { after: { project, env: {} }, setup: {}, topics: [] };
    const outcome = await replay([Buffer.from(recordingOf(lines))], "r", options).then(reportOf, (error) => error);
    if (/holds no input/.test(outcome.message)) continue;
    if (outcome.summary?.different !== 0) failures.push([text, outcome.groups?.[0].first ?? outcome]);
    else compared += outcome.summary.compared;
  }
  expect(failures).toEqual([]);
  expect(compared).toBeGreaterThan(100);
});
