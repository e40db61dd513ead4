// Spelled here and not taken from the client, so that a slip in either shows as a failing test.
export const SYS = "$SYS/Coreflux/";
export const COMMAND_TOPIC = `${SYS}Command`;
export const REPLY_TOPIC = `${SYS}Command/Output`;
