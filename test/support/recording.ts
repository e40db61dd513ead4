// Recordings for tests, and replays of them by the built binary.
import { makeFolder, type Files } from "./folder.js";
import { runLot } from "./run-lot.js";

const START = Date.parse("2026-03-01T06:00:00Z");

/** Seconds after 06:00, a topic, a payload, and whether it is retained. */
export type Line = [number, string, string, boolean?] | object;

export function recordingOf(lines: Line[]): string {
  const documents = lines.map((line) => {
    if (!Array.isArray(line)) return line;
    const [seconds, topic, payload, retained = false] = line;
    return { time: new Date(START + Math.round(seconds * 1000)).toISOString(), topic, payload, retained };
  });
  return documents.map((each) => `${JSON.stringify(each)}\n`).join("");
}

/** Replays against the recording, or with `before` against that version. */
export async function replayOf(
  after: string | Files,
  lines: Line[],
  { before = "" as string | Files, flags = [] as string[] } = {},
) {
  const filesOf = (version: string | Files) => (typeof version === "string" ? { "a.lot": version } : version);
  const cwd = makeFolder({ ...filesOf(after), "r.jsonl": recordingOf(lines) });
  const args = ["replay", "r.jsonl", ...(before ? ["--against", makeFolder(filesOf(before))] : []), ...flags];
  const { code, stdout, stderr } = await runLot([...args, "--format", "json"], { cwd });
  if (stdout === "") throw new Error(stderr);
  return { code, ...JSON.parse(stdout), pretty: async () => (await runLot(args, { cwd })).stdout };
}

export const oven = (limit: number) => `DEFINE ACTION CheckOven
ON TOPIC "sensors/+/raw" DO
    IF PAYLOAD AS DOUBLE > ${limit} THEN
        PUBLISH TOPIC "alerts/+" WITH "high"
`;
