import { expect, test } from "@jest/globals";
import { makeFolder } from "../support/folder.js";
import * as make from "./support/definitions.js";
import { lotIn } from "./support/in-process.js";
import { atChange, startRig } from "./support/rig.js";

async function startFleet(size: number) {
  const rigs = await Promise.all(Array.from({ length: size }, () => startRig()));
  const targets = Object.fromEntries(rigs.map(({ url }, index) => [`line-${index + 1}`, { url, include: ["common"] }]));
  Object.assign(targets[`line-${size}`] ?? {}, { include: ["common", "last"], env: { SITE: "last" } });
  const folder = makeFolder({
    "lot.config.json": JSON.stringify({ targets }),
    "common/a.lot": `${make.action("First").source}\n\n${make.action("Second").source}`,
    "last/b.lot": make.action("Extra").source,
  });
  const lot = (words: string[], options = {}) =>
    lotIn(folder, [...words, "--target", "line-*", "--settle", "180ms", "--timeout", "60s"], options);
  return { rigs, lot, counts: () => rigs.map((rig) => Object.keys(rig.state()).length) };
}

test("equal plans are shown once, one yes serves all, and each target gets its own files and env", async () => {
  const { lot, counts } = await startFleet(3);
  const questions: string[] = [];
  const { code, stdout } = await lot(["deploy"], { confirm: (question: string) => questions.push(question) > 0 });
  expect([code, questions, counts()]).toEqual([0, ["Apply to 3 brokers?"], [2, 2, 4]]);
  expect(stdout.match(/^Plan for [^(\n]*/gm)).toEqual(["Plan for 2 brokers: line-1, line-2", "Plan for line-3 "]);
  expect((await lot(["rollback", "--yes"])).code).toBe(0);
  expect(counts()).toEqual([0, 0, 0]);
});

test.each(["refuses", "is unreachable"])("if the first broker %s, no other is touched", async (trouble) => {
  const { rigs, lot } = await startFleet(3);
  const [first] = rigs;
  if (first && trouble === "refuses") first.intercept = atChange(2, () => ({ kind: "refuse" }));
  else await first?.close();
  const questions: string[] = [];
  const confirm = (question: string) => questions.push(question) > 0;
  const { code, stdout, stderr } = await lot(["deploy", "--format", "json"], { confirm });
  expect([code, questions.length]).toEqual(trouble === "refuses" ? [1, 1] : [3, 0]);
  expect(stderr).toContain("line-1 goes first and failed, so no other was touched.");
  expect(JSON.parse(stdout).brokers.slice(1)).toMatchObject([{ outcome: "skipped" }, { outcome: "skipped" }]);
  expect(rigs.slice(1).flatMap((rig) => rig.sent())).toEqual([]);
});

test("a later failure stops no other broker, the table says where each stands, and a second run finishes", async () => {
  const { rigs, lot, counts } = await startFleet(4);
  const [, second, third] = rigs;
  if (!second || !third) throw new Error("The fleet is too small.");
  second.intercept = atChange(2, () => ({ kind: "refuse" }));
  third.gate.isShut = true;
  const { code, stdout } = await lot(["deploy", "--yes"]);
  expect([code, counts()]).toEqual([3, [2, 0, 0, 4]]);
  expect(stdout).toMatch(
    /line-1 +applied.*\nline-2 +rolled back .*action Second.*\nline-3 +unreachable.*\nline-4 +applied/,
  );
  third.gate.isShut = false;
  expect((await lot(["deploy", "--yes"])).code).toBe(0);
  expect([counts(), rigs[0]?.sent().length]).toEqual([[2, 2, 2, 4], 2]);
});

test("a rollback's table tells the brokers that it undid from one on which it failed", async () => {
  const { rigs, lot, counts } = await startFleet(3);
  await lot(["deploy", "--yes"]);
  rigs[1].intercept = atChange(rigs[1].sent().length + 2, () => ({ kind: "refuse" }));
  const { code, stdout, stderr } = await lot(["rollback", "--yes"]);
  expect([code, counts()]).toEqual([1, [0, 2, 0]]);
  expect(stdout.match(/^line-\d +[a-z]+(?: [a-z]+)?/gm).sort()).toEqual([
    "line-1  undone",
    "line-2  not undone",
    "line-3  undone",
  ]);
  expect(stderr).toContain("1 of 3 brokers is not rolled back.");
});

test("after the first, exactly --parallel brokers are changed at a time", async () => {
  const { rigs, lot } = await startFleet(5);
  const waiting: (() => void)[] = [];
  const started: number[] = [];
  const startedWhenReleased: number[] = [];
  for (const [index, rig] of rigs.entries()) {
    // Each of the later brokers holds its first reply until a second one has been reached too.
    rig.intercept = atChange(1, async () => {
      started.push(index);
      if (index === 0) return undefined;
      await new Promise<void>((release) => {
        if (waiting.push(release) < 2) return;
        startedWhenReleased.push(started.length);
        for (const each of waiting.splice(0)) each();
      });
      return undefined;
    });
  }
  expect((await lot(["deploy", "--yes", "--parallel", "2"])).code).toBe(0);
  expect([started[0], startedWhenReleased]).toEqual([0, [3, 5]]);
});
