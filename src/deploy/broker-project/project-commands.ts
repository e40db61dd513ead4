// Sends the commands that change a broker's projects. After a lost reply it lists them before it sends again.
import { LotError } from "../../base/errors.js";
import { aboutName, type BrokerCommand } from "../../broker/protocol/command.js";
import { asArray, fieldOf, messageOf, numberField, textField } from "../../broker/protocol/lenient-json.js";
import type { Reply } from "../../broker/protocol/reply.js";
import type { BrokerSession } from "../../broker/session.js";
import { addProjectCommand, listProjects, projectWaitMs, type BrokerProjects } from "../../broker/state/projects.js";
import { remarksIn } from "./check-load.js";

/** The broker must not have a project of that name. */
export async function addProject(session: BrokerSession, name: string, archive: Uint8Array): Promise<void> {
  await send(session, addProjectCommand(name, archive), `to store the project ${name}`, ({ stored }) =>
    stored.includes(name),
  );
}

export async function removeProject(session: BrokerSession, name: string): Promise<void> {
  const isDone = ({ stored }: BrokerProjects): boolean => !stored.includes(name);
  await send(session, aboutName("-removeProject", name), `to remove the project ${name}`, isDone, { mayBeDone: true });
}

/** With `isReload`, it is active already, so only a reply can show that it was loaded. Undefined if the reply was lost. */
export function loadBrokerProject(session: BrokerSession, name: string, isReload: boolean): Promise<Reply | undefined> {
  return send(
    session,
    aboutName("-loadProject", name),
    `to load the project ${name}`,
    ({ active }) => !isReload && active === name,
  );
}

export async function unloadProject(session: BrokerSession): Promise<void> {
  const isDone = ({ active }: BrokerProjects): boolean => active === undefined;
  await send(session, { verb: "-unloadProject" }, "to unload the project", isDone, { mayBeDone: true });
}

/** The errors that the broker's validation finds in a stored project. Undefined if it did not validate. */
export async function validateProject(
  session: BrokerSession,
  name: string,
): Promise<{ readonly cellIndex?: number; readonly message: string }[] | undefined> {
  const reply = await session.ask({ verb: "-validateLotnb", argument: `--project ${name}`, names: [name] });
  if (reply.verdict === "unsupported" || reply.verdict === "unanswered") return undefined;
  if (reply.verdict === "success" && fieldOf(reply.data, "valid") !== false) return [];
  const errors = [...asArray(fieldOf(reply.data, "errors")), ...asArray(fieldOf(reply.data, "diagnostics"))]
    .filter((each) => (textField(each, "severity", "level") ?? "error").toLowerCase() === "error")
    .map((each) => ({ cellIndex: numberField(each, "cellIndex"), message: session.redact(messageOf(each)) }));
  return errors.length > 0 ? errors : [{ message: session.redact(reply.message) }];
}

/** With `mayBeDone`, a refusal such as "not found" may mean that nothing was left to do. */
async function send(
  session: BrokerSession,
  command: BrokerCommand,
  purpose: string,
  isDone: (projects: BrokerProjects) => boolean,
  { mayBeDone = false } = {},
): Promise<Reply | undefined> {
  for (const isRetry of [false, true]) {
    const reply = await session.send(command, projectWaitMs(session, "upload"));
    if (reply.verdict === "success") return reply;
    const isLost = reply.verdict === "unanswered";
    // A retry may be refused because the first try got through after all.
    if ((isLost || isRetry || mayBeDone) && isDone(await listProjects(session))) return undefined;
    if (isLost) continue;
    const words = [...new Set([reply.message, ...remarksIn(reply)])].join("\n");
    throw new LotError("refused", `The broker refused ${purpose}: ${session.redact(words)}`);
  }
  throw new LotError("unreachable", `The broker stopped answering when it was asked ${purpose}.`);
}
