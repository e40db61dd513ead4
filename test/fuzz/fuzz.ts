// The command line of `npm run fuzz`. It runs in the project's root.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { Command, Option } from "commander";
import { durationOption, wholeNumber } from "../../src/cli/flags.js";
import { Guard } from "./guard.js";
import { inputsOf } from "./mutate.js";
import { TARGETS } from "./targets.js";

const FAILURES = "generated/fuzz";
const BATCH = 20;

const flags = new Command("npm run fuzz --")
  .addOption(durationOption("--for <time>", "how long to run", "1m"))
  .option("--seed <number>", "the same seed gives the same inputs, in the same order", wholeNumber(0), 1)
  .addOption(new Option("--only <targets...>", "the parsers to feed").choices(Object.keys(TARGETS)))
  .option("--replay <files...>", `run saved inputs of ${FAILURES} again`)
  .parse()
  .opts();

const guard = new Guard();
const failureCount = flags.replay ? await replay(flags.replay) : await fuzz(flags.only ?? Object.keys(TARGETS));
await guard.close();
process.exitCode = failureCount > 0 ? 1 : 0;

async function replay(files: string[]): Promise<number> {
  let count = 0;
  for (const file of files) {
    const failure = await guard.run(basename(file).split(".")[0], readFileSync(file));
    console.log(`${file}: ${failure?.details ?? "passes"}`);
    if (failure) count++;
  }
  return count;
}

async function fuzz(names: string[]): Promise<number> {
  const counts = Object.fromEntries(names.map((name) => [name, 0]));
  const seen = new Set<string>();
  const start = Date.now();
  for (let round = 0; Date.now() - start < flags.for; round++) {
    for (const name of names) {
      const { weight = 1 } = TARGETS[name];
      for (const input of inputsOf(TARGETS[name], flags.seed * 1_000_003 + round, BATCH * weight)) {
        counts[name]++;
        const failure = await guard.run(name, input);
        if (!failure || seen.has(failure.signature)) continue;
        seen.add(failure.signature);
        const file = `${FAILURES}/${name}.${flags.seed}.${counts[name]}.txt`;
        mkdirSync(FAILURES, { recursive: true });
        writeFileSync(file, failure.isFatal ? input : await shrink(name, input, failure.signature));
        console.log(`${name}: ${failure.signature}\n  npm run fuzz -- --replay ${file}`);
      }
    }
  }
  console.table(counts);
  const total = Object.values(counts).reduce((sum, count) => sum + count);
  console.log(`${total} inputs in ${((Date.now() - start) / 60_000).toFixed(1)} minutes; ${seen.size} failures.`);
  return seen.size;
}

/** Drops ever shorter runs of lines, for as long as the failure stays the same. */
async function shrink(name: string, input: Buffer, signature: string): Promise<Buffer> {
  const bytesOf = (lines: string[]) => Buffer.from(lines.join(""), "latin1");
  let lines = input.toString("latin1").split(/(?<=\n)/);
  for (let size = lines.length >> 1; size > 0; size >>= 1) {
    for (let at = 0; at < lines.length;) {
      const fewer = lines.toSpliced(at, size);
      if ((await guard.run(name, bytesOf(fewer)))?.signature === signature) lines = fewer;
      else at += size;
    }
  }
  return bytesOf(lines);
}
