/** Set by the build, from package.json. */
declare const LOT_VERSION: string;

export const VERSION = LOT_VERSION;
