// The outcome of a command, and its wording in each dialect.
import type { ReceivedCommand } from "./options.js";

export interface CommandResult {
  readonly success: boolean;
  readonly message: string;
  /** What an envelope calls the command, where that is not its verb. */
  readonly command?: string;
  readonly entity?: { readonly type: string; readonly name: string };
  readonly data?: unknown;
  readonly code?: string;
  readonly problems?: readonly CommandError[];
  readonly warnings?: readonly string[];
  /** What a 1.x broker says, where that is not `message`. */
  readonly sentence?: string;
}

export interface CommandError {
  readonly message: string;
  readonly code?: string;
  readonly line?: number;
  readonly column?: number;
  readonly sourceLines?: Readonly<Record<number, string>>;
  readonly suggestions?: readonly string[];
}

export function succeeded(message: string, details: Partial<CommandResult> = {}): CommandResult {
  return { success: true, message, ...details };
}

export function failed(message: string, details: Partial<CommandResult> = {}): CommandResult {
  return { success: false, message, ...details };
}

export function renderEnvelope(
  outcome: CommandResult,
  { verb, requestId }: Pick<ReceivedCommand, "verb" | "requestId">,
): string {
  const { success, message, entity, code, problems, warnings } = outcome;
  const envelope = {
    success,
    command: outcome.command ?? verb.charAt(1).toUpperCase() + verb.slice(2),
    requestId,
    entityType: entity?.type,
    entityName: entity?.name,
    message,
    data: outcome.data ?? (code === undefined ? {} : { error: { code } }),
    errors: success ? undefined : (problems ?? [{ message, code }]),
    warnings,
  };
  // Broker 2.22 escapes apostrophes, so a client that matches the raw text misses.
  return JSON.stringify(envelope).replaceAll("'", "\\u0027");
}

export function renderSentence({ success, message, entity, sentence }: CommandResult): string {
  if (sentence !== undefined) return sentence;
  if (success) return entity ? message.replace(`'${entity.name}'`, () => entity.name) : message;
  return entity ? `${entity.type} ${entity.name} failed: ${message}` : `Error: ${message}`;
}
