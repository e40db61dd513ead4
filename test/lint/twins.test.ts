import { expect, test } from "@jest/globals";
import { makeFolder, notebook, writeFiles } from "../support/folder.js";
import { action } from "../support/probe-rules.js";
import { runLot } from "../support/run-lot.js";

const FAULTY = action("FillTank", "CALL ACTION WeighTank");
const config = JSON.stringify({ targets: { depot: { url: "mqtt://127.0.0.1:1", include: ["*.lot"] } } });

test("twins count once in the report and against the baseline, which holds for each alone", async () => {
  const cwd = makeFolder({ "lot.config.json": config, "a.lotnb": notebook(FAULTY) });
  const lot = (...args: string[]) => runLot(args, { cwd });
  await lot("convert", "a.lotnb");
  expect((await lot("lint")).stdout).toContain("1 error in 2 files");
  expect((await lot("lint", "--update-baseline")).stderr).toContain("Recorded 1 finding in");
  for (const paths of [[], ["a.lot"], ["a.lotnb"]]) {
    expect((await lot("lint", ...paths)).stdout).toContain("apart from 1 finding in the baseline");
  }
  expect((await lot("compile", "--target", "depot")).code).toBe(0);

  writeFiles(cwd, { "a.lotnb": notebook(`${FAULTY}    CALL ACTION RinseTank\n`) });
  await lot("convert", "a.lotnb", "--force");
  expect((await lot("lint")).stdout).toContain("2 errors in 2 files");
});

test("a stale twin is told its cure, and that a baseline is none", async () => {
  const stale = { "a.lot": action("SendTick"), "a.lotnb": notebook(action("SendTick", 'KEEP TOPIC "tick" WITH 2')) };
  const cwd = makeFolder({ "lot.config.json": "{}", ...stale });
  const lot = (...args: string[]) => runLot(args, { cwd });
  expect((await lot("lint")).stdout).toContain("run `lot convert a.lotnb --force`");
  expect((await lot("lint", "--update-baseline")).stderr).toContain("still refuse to take both");
  expect((await lot("compile")).code).toBe(1);
  await lot("convert", "a.lotnb", "--force");
  expect((await lot("compile")).code).toBe(0);
});
