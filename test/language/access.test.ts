import { expect, test } from "@jest/globals";
import fc from "fast-check";
import type { Snapshot } from "../../src/broker/protocol/snapshot.js";
import { checkLockout } from "../../src/deploy/checks/lockout.js";
import { startSandbox } from "../../src/sandbox/sandbox.js";
import { connectClient } from "../support/mqtt-client.js";
import { verdictOn } from "../support/scenario.js";

interface Rule {
  kind: "rule";
  name: string;
  source: string;
}

function ruleOf(body: string[], priority = 100, name = "Guard", scope = "Connect"): Rule {
  const lines = [`DEFINE RULE ${name} WITH PRIORITY ${priority} FOR ${scope}`, ...indented(body)];
  return { kind: "rule", name, source: lines.join("\n") };
}

const indented = (lines: string[]) => lines.map((line) => `    ${line}`);

/** What the lockout check says to a deploy of `rules` to an empty broker. */
function lockoutVerdict(rules: Rule[], user: string, version = "2.22.0"): "allow" | "deny" | "unknown" {
  const changes = rules.map(({ kind, name, source }) => ({ op: "create" as const, kind, name, after: source }));
  const concerns = checkLockout(changes, { held: new Map(), version, hasList: true } as Snapshot, user);
  if (concerns.some(({ message }) => message.includes("would lock you out"))) return "deny";
  return concerns.length > 0 ? "unknown" : "allow";
}

test.each([
  [['IF USER IS "panel" THEN ALLOW', 'ELSE IF USER IS "guest" THEN DENY'], "deny"],
  [['IF USER IS "guest" THEN DENY', 'ELSE IF USER IS "panel" THEN ALLOW'], "unknown"],
  [['IF USER IS "guest" THEN DENY', 'ELSE IF USER IS "ci" THEN ALLOW'], "allow"],
  [['IF USER MATCHES REGEX "^hmi-" THEN ALLOW'], "deny"],
  [['IF USER MATCHES REGEX "(?>c)i" THEN ALLOW'], "unknown"],
  [["IF USER HAS AllowedDeploys THEN ALLOW"], "deny"],
  [['IF USER IN GROUP "ops" THEN ALLOW'], "unknown"],
  [['IF CLIENTID IS "panel" THEN ALLOW'], "deny"],
])("for the user ci, the lockout check finds in %j: %s", (body, verdict) => {
  expect(lockoutVerdict([ruleOf(body)], "ci")).toBe(verdict);
});

test.each([
  ['PublishSys TO TOPIC "#"', "ci", "2.14.1", "deny"],
  ['Publish TO TOPIC "$SYS/#"', "ci", "2.14.1", "deny"],
  ['Publish TO TOPIC "#"', "ci", "2.14.1", "allow"],
  ["CommandCall", "ci", "2.14.2", "allow"],
  ["SubscribeSys", "root", "2.14.1", "allow"],
  ["Connect", "root", "1.9.3", "deny"],
])("a rule that denies %s to %s on broker %s: %s", (scope, user, version, verdict) => {
  expect(lockoutVerdict([ruleOf(["DENY"], 100, "Guard", scope)], user, version)).toBe(verdict);
});

const userName = fc.constantFrom("ci", "panel", "guest");

/** Tests that the user's name settles, and rarely one that only the broker can answer. */
const simpleTest = fc.oneof(
  {
    weight: 5,
    arbitrary: fc
      .tuple(fc.constantFrom("IS", "IS NOT", "MATCHES"), userName)
      .map(([is, name]) => `USER ${is} "${name}"`),
  },
  {
    weight: 4,
    arbitrary: fc.constantFrom(
      ...['USER MATCHES REGEX "^(?:c|p)"', 'USER NOT MATCHES REGEX "(?i)E"', 'USER CONTAINS "e"', '"ci" == USER'],
      ...['USER + "-1" IS "ci-1"', 'CLIENTID IS "panel"', "USER HAS AllowedSystemConfiguration", "USER HAS Painter"],
    ),
  },
  {
    weight: 1,
    arbitrary: fc.constantFrom('USER IN GROUP "ops"', "USER HAS AllowedLogManagement", 'TOPIC EXISTS "open"'),
  },
);

const condition = fc.oneof(
  simpleTest,
  simpleTest.map((one) => `NOT ${one}`),
  fc.tuple(simpleTest, fc.constantFrom("AND", "OR"), simpleTest).map((words) => words.join(" ")),
  fc.tuple(simpleTest, simpleTest, simpleTest).map(([a, b, c]) => `(${a} OR ${b}) AND ${c}`),
);

function decision(depth: number): fc.Arbitrary<string[]> {
  const verdict = fc.constantFrom(["ALLOW"], ["DENY"]);
  if (depth === 0) return verdict;
  const inner = fc.oneof({ weight: 3, arbitrary: verdict }, { weight: 1, arbitrary: decision(depth - 1) });
  return fc
    .tuple(fc.array(fc.tuple(condition, inner), { minLength: 1, maxLength: 3 }), fc.option(inner, { freq: 2 }))
    .map(([branches, otherwise]) => [
      ...branches.flatMap(([test, lines], index) => [`${index ? "ELSE IF" : "IF"} ${test} THEN`, ...indented(lines)]),
      ...(otherwise ? ["ELSE", ...indented(otherwise)] : []),
    ]);
}

const ruleSet = fc
  .array(fc.tuple(decision(2), fc.constantFrom(100, 200, 1_000_000)), { minLength: 1, maxLength: 3 })
  .map((rules) => rules.map(([body, priority], index) => ruleOf(body, priority, `Rule${index}`)));

/** Each may deploy, as the lockout check assumes. */
const client = fc.record({
  user: fc.constantFrom("ci", "panel", "guest", "ci", "panel", "guest", "root"),
  groups: fc.subarray(["ops"]),
  tags: fc.subarray(["AllowedLogManagement"]).map((tags) => ["AllowedSystemConfiguration", ...tags]),
});

/** The sandbox lets every client in, and notes whom a broker would refuse. */
async function sandboxVerdict(definitions: Rule[], user: string, rights: string[]): Promise<"allow" | "deny"> {
  const trace: string[] = [];
  const onTrace = (event: object) => trace.push(JSON.stringify(event));
  const sandbox = await startSandbox({ runs: true, definitions, users: { [user]: rights }, onTrace });
  try {
    const { client } = await connectClient(sandbox.url, ["$SYS/nothing"], { username: user });
    await client.endAsync();
    return trace.some((line) => line.includes("A broker would refuse")) ? "deny" : "allow";
  } finally {
    await sandbox.close();
  }
}

test("the lockout check, expectAccess and the sandbox give one verdict", async () => {
  const counts = { allow: 0, deny: 0, unknown: 0 };
  await fc.assert(
    fc.asyncProperty(ruleSet, client, async (rules, who) => {
      const result = await sandboxVerdict(rules, who.user, [...who.groups, ...who.tags]);
      const step = `expectAccess: ${JSON.stringify({ ...who, operation: "Connect", result })}`;
      expect(await verdictOn({ "rules.lot": rules.map(({ source }) => source).join("\n\n") }, [step])).toBe("pass");
      const lockout = lockoutVerdict(rules, who.user);
      counts[lockout]++;
      // It may be unsure only where it lacks a fact about the client, or where it would let a guess through.
      const mayBeUnsure = result === "allow" || rules.some(({ source }) => /GROUP|AllowedLog|EXISTS/.test(source));
      expect(mayBeUnsure ? [result, "unknown"] : [result]).toContain(lockout);
    }),
    { seed: 11, numRuns: 120 },
  );
  expect(Math.min(counts.allow, counts.deny)).toBeGreaterThan(30);
  expect(counts.unknown).toBeGreaterThan(0);
});
