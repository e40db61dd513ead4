// Sets and removes a broker's secrets. None can be read back, so none of this is recorded or can be undone.
import { LotError } from "../base/errors.js";
import { nameOf } from "../broker/connect/address.js";
import { addCommand, removeCommand, type BrokerCommand } from "../broker/protocol/command.js";
import type { Reply } from "../broker/protocol/reply.js";
import { MISSING_RIGHTS_HINT, type BrokerSession } from "../broker/session.js";
import { listSettings } from "../broker/state/listing.js";

export async function listSecrets(session: BrokerSession): Promise<string[]> {
  const secrets = await listSettings(session, "secret");
  if (secrets) return [...secrets.keys()].sort();
  throw new LotError("refused", `${nameOf(session.address)} does not list its secrets.`, {
    hint: `Secrets need broker 1.9.3 or later. ${MISSING_RIGHTS_HINT}`,
  });
}

export async function setSecret(session: BrokerSession, name: string, value: string): Promise<void> {
  const reply = await sendTwiceIfLost(session, addCommand([{ kind: "secret", name, source: value }]), name);
  if (reply.verdict !== "success") throw refusalOf(session, `to set the secret ${name}`, reply);
}

export async function removeSecret(session: BrokerSession, name: string): Promise<void> {
  if ((await listSettings(session, "secret", [name]))?.has(name) === false) {
    throw new LotError("refused", `${nameOf(session.address)} has no secret ${name}.`, {
      hint: "`lot secret list` shows the names.",
    });
  }
  const reply = await sendTwiceIfLost(session, removeCommand({ kind: "secret", name }), name);
  if (reply.verdict !== "success" && reply.verdict !== "absent")
    throw refusalOf(session, `to remove the secret ${name}`, reply);
}

/** A secret cannot be read back after a lost reply, but sending the same command again does no harm. */
async function sendTwiceIfLost(session: BrokerSession, command: BrokerCommand, name: string): Promise<Reply> {
  const reply = await session.ask(command);
  if (reply.verdict !== "unanswered") return reply;
  const { message, hint } = session.noAnswerError(command.verb, reply.message);
  throw new LotError("unreachable", `${message} Whether the secret ${name} has changed is unknown.`, { hint });
}

function refusalOf(session: BrokerSession, what: string, { message }: Reply): LotError {
  return new LotError("refused", `${nameOf(session.address)} refused ${what}: ${session.redact(message)}`);
}
