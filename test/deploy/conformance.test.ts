import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, test } from "@jest/globals";
import { BrokerSession } from "../../src/broker/session.js";
import { checkConformance } from "../../src/deploy/conformance/conformance.js";
import { cleanEnvironment } from "../support/run-lot.js";
import * as make from "./support/definitions.js";
import { startRig, type Rig, type RigOptions } from "./support/rig.js";

const THEIRS: RigOptions = { cycleMs: 100, definitions: [make.action("PrivateRecipe")], env: { SITE: "private-site" } };

async function check(rig: Rig) {
  const session = await BrokerSession.open({ url: rig.url }, { timeoutMs: 60_000, settleMs: 1500 });
  const { report } = await checkConformance(session).finally(() => session.close());
  return {
    report,
    differing: report.checks.filter(({ result }) => result === "differs").map(({ assumption }) => assumption),
  };
}

test.each<RigOptions>([{ protocol: 1 }, { licence: "Community" }])(
  "the sandbox conforms, and is left as it was: %j",
  async (options) => {
    const rig = await startRig({ ...THEIRS, ...options });
    const before = rig.state();
    const { report, differing } = await check(rig);
    expect([differing, report.leftovers, rig.state()]).toEqual([[], [], before]);
    expect(report.checks.filter(({ result }) => result === "holds").length).toBeGreaterThan(10);
  },
);

test("a broker that behaves otherwise is found out", async () => {
  const rig = await startRig({ ...THEIRS, staleReply: "an old reply" });
  rig.intercept = ({ argument }) => (argument.includes("SET SET") ? { kind: "refuse", leaves: "nothing" } : undefined);
  expect((await check(rig)).differing).toEqual([
    "A source is retained, and a reply is not",
    "A syntax error is refused, with its line counted from the body's first",
  ]);
});

test("the script needs a yes, and its report holds nothing of the user's", async () => {
  const rig = await startRig({ ...THEIRS, logins: { deployer: "private-password" } });
  const script = fileURLToPath(new URL("../../scripts/conformance.js", import.meta.url));
  const env = {
    ...cleanEnvironment(),
    INIT_CWD: rig.folder,
    LOT_USERNAME: "deployer",
    LOT_PASSWORD: "private-password",
  };
  const run = (...flags: string[]) =>
    new Promise<{ code: unknown; stdout: string }>((resolve) => {
      execFile(process.execPath, [script, rig.url, ...flags], { env }, (error, stdout) =>
        resolve({ code: error?.code ?? 0, stdout }),
      );
    });
  expect([(await run()).code, rig.commands]).toEqual([1, []]);
  const { code, stdout } = await run("--yes");
  expect(stdout).toMatch(/\d+ hold, 0 differ, 0 skipped\.\nAll that was made has been removed/);
  expect(stdout).not.toMatch(/private|deployer|127\.0\.0\.1/i);
  expect(code).toBe(0);
});
