// The commands on broker projects, which only broker 2.x has. None of this was tried on a real broker.
import { LotError } from "../../base/errors.js";
import { oneLine } from "../../base/text.js";
import type { BrokerCommand } from "../protocol/command.js";
import { fieldOf, textField } from "../protocol/lenient-json.js";
import { SYS } from "../protocol/topics.js";
import { MISSING_RIGHTS_HINT, type BrokerSession } from "../session.js";
import { listItems } from "./listing.js";

export interface BrokerProjects {
  readonly stored: readonly string[];
  /** The one that runs, and that the broker loads again at each start. */
  readonly active: string | undefined;
}

const ARCHIVE_PREFIX = "zip64:";
/** As long as the vendor's own client waits. */
const WAITS_MS = { upload: 60_000, download: 30_000 };

/** How long a transfer or a load may take: `--timeout` if the user gave one, and else longer than any other command. */
export function projectWaitMs({ timing }: BrokerSession, transfer: keyof typeof WAITS_MS): number {
  return timing.isTimeoutDefault ? Math.max(timing.timeoutMs, WAITS_MS[transfer]) : timing.timeoutMs;
}

export function addProjectCommand(name: string, archive: Uint8Array): BrokerCommand {
  return {
    verb: "-addProject",
    argument: `${ARCHIVE_PREFIX}${Buffer.from(archive).toString("base64")} ${name}`,
    names: [name],
  };
}

export async function listProjects(session: BrokerSession): Promise<BrokerProjects> {
  const verb = "-listProjects";
  const { url } = session.address;
  const reply = session.dialect === "text" ? undefined : await session.ask({ verb });
  if (!reply || reply.verdict === "unsupported") {
    throw new LotError("refused", `${url} has no broker projects: they came with broker 2.x.`, {
      hint: "Leave out --project, and the target's `project`.",
    });
  }
  if (reply.verdict === "unanswered") throw session.noAnswerError(verb, reply.message);
  // The keys of this list are not documented.
  const entries = Array.isArray(reply.data) ? reply.data : fieldOf(reply.data, "projects");
  const nameOf = (entry: unknown): string | undefined =>
    typeof entry === "string" ? entry : textField(entry, "name", "project", "projectName");
  if (reply.verdict !== "success" || !Array.isArray(entries) || !entries.every(nameOf)) {
    const why =
      reply.verdict === "success" ? "its list has a shape that lot does not know" : session.redact(reply.message);
    throw new LotError("refused", `${url} did not list its projects: ${why}`, { hint: MISSING_RIGHTS_HINT });
  }
  const marked: unknown = entries.find(
    (entry) =>
      /^(?:active|loaded)$/i.test(textField(entry, "status") ?? "") || fieldOf(entry, "active", "isActive") === true,
  );
  const { items } = await listItems(session, new Set());
  const owner = [...items.values()].find((item) => item.owner?.kind === "project")?.owner?.name;
  const active = owner ?? nameOf(marked);
  return { stored: entries.map((entry) => oneLine(nameOf(entry) ?? "")), active: active && oneLine(active) };
}

/** The zip of a stored project. Its bytes need not be those that were uploaded. */
export async function downloadProject(session: BrokerSession, name: string): Promise<Uint8Array> {
  const [verb, topic] = ["-getProject", `${SYS}Projects/${name}/download`];
  const limitMs = projectWaitMs(session, "download");
  for (let attempt = 0; attempt < 2; attempt++) {
    await session.reconnectIfLost();
    const { connection } = session;
    const received: string[] = [];
    const stop = connection.listen((message) => {
      if (message.topic === topic && !message.isRetained) received.push(message.payload.toString().trim());
    });
    const isDenied = (await connection.subscribe([topic]))?.includes(topic);
    const reply = isDenied ? undefined : await session.send({ verb, argument: name, names: [name] }, limitMs);
    if (reply?.verdict === "success") await connection.until(() => received.length > 0, limitMs);
    stop();
    const [payload] = received;
    if (payload?.startsWith(ARCHIVE_PREFIX)) return Buffer.from(payload.slice(ARCHIVE_PREFIX.length), "base64");
    if (reply?.verdict === "success" || reply?.verdict === "unanswered") continue;
    const why = reply ? session.redact(reply.message) : `the user may not subscribe to ${topic}`;
    throw new LotError("refused", `${session.address.url} did not hand over its project ${name}: ${why}`, {
      hint: MISSING_RIGHTS_HINT,
    });
  }
  throw session.noAnswerError(verb);
}
