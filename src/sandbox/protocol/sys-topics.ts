// These topics are not imported from the client, so that a typo on either side fails a test.
export const SYS_PREFIX = "$SYS/Coreflux/";
export const COMMAND_TOPIC = `${SYS_PREFIX}Command`;
export const REPLY_TOPIC = `${SYS_PREFIX}Command/Output`;
