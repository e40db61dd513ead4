// Spelled here and not taken from the client, so that a slip in either shows as a failing test.
export const SYS_PREFIX = "$SYS/Coreflux/";
export const COMMAND_TOPIC = `${SYS_PREFIX}Command`;
export const REPLY_TOPIC = `${SYS_PREFIX}Command/Output`;
