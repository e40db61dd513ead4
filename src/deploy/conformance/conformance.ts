// Tries each assumption of the protocol on a broker. The report names no host, user, password or definition of theirs.
import { LotError } from "../../base/errors.js";
import { counted, printable } from "../../base/text.js";
import { labelOf } from "../../broker/protocol/item.js";
import type { BrokerSession } from "../../broker/session.js";
import { isCommunity } from "../../broker/state/take-snapshot.js";
import { CHECKS } from "./checks.js";
import { Harness } from "./harness.js";
import { PROJECT_CHECKS } from "./project-checks.js";

export interface ConformanceReport {
  readonly version?: string;
  readonly dialect: string;
  readonly isCommunity: boolean;
  readonly checks: readonly {
    readonly assumption: string;
    readonly result: "holds" | "differs" | "skipped";
    readonly seen: string;
  }[];
  /** What could not be removed again. */
  readonly leftovers: readonly string[];
}

/** Runs every check, and cleans up even if it is stopped early. `error` is what stopped it. */
export async function checkConformance(
  session: BrokerSession,
  signal?: AbortSignal,
): Promise<{ report: ConformanceReport; error?: LotError }> {
  const harness = new Harness(session, signal);
  const checks: ConformanceReport["checks"][number][] = [];
  const runAll = async (): Promise<void> => {
    for (const { assumption, needsEnvelope, run } of [...CHECKS, ...PROJECT_CHECKS]) {
      const { holds, seen } =
        needsEnvelope && harness.isText ? { holds: undefined, seen: "Only for broker 2.x." } : await run(harness);
      checks.push({
        assumption,
        result: holds === undefined ? "skipped" : holds ? "holds" : "differs",
        seen: session.redact(seen),
      });
    }
  };
  const failure = await failureOf(runAll());
  const cleaningFailure = await failureOf(harness.cleanUp());
  const { version, dialect } = session;
  return {
    report: {
      version,
      dialect,
      isCommunity: isCommunity(session),
      checks,
      leftovers: [...harness.leftovers.map(labelOf), ...[...harness.projects].map((name) => `project ${name}`)],
    },
    error: failure ?? cleaningFailure,
  };
}

async function failureOf(work: Promise<unknown>): Promise<LotError | undefined> {
  try {
    await work;
    return undefined;
  } catch (error) {
    if (error instanceof LotError) return error;
    throw error;
  }
}

export function renderConformance({ version, dialect, isCommunity, checks, leftovers }: ConformanceReport): string {
  const count = (result: string): number => checks.filter((check) => check.result === result).length;
  const lines = [
    `Broker ${version ?? "of unknown version"}, ${dialect} dialect${isCommunity ? ", Community licence" : ""}`,
    "",
    ...checks.map(
      ({ assumption, result, seen }) =>
        `${(result === "differs" ? "DIFFERS" : result).padEnd(8)} ${assumption}\n         ${seen}`,
    ),
    "",
    `${counted(checks.length, "assumption")}: ${count("holds")} hold, ${count("differs")} differ, ${count("skipped")} skipped.`,
    leftovers.length === 0
      ? "All that was made has been removed."
      : `These may still be on the broker, for \`lot remove\` or \`-removeProject\`: ${leftovers.join(", ")}.`,
  ];
  return printable(lines.join("\n"));
}
