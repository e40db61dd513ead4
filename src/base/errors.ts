/** The kind decides the exit code: `refused` 1, `usage` and `input` 2, `unreachable` 3, `interrupted` 130. */
export type ErrorKind = "refused" | "usage" | "input" | "unreachable" | "interrupted";

/** A failure that the user can act on. Any other exception is our bug. */
export class LotError extends Error {
  readonly kind: ErrorKind;
  /** What to try next. */
  readonly hint: string | undefined;

  constructor(kind: ErrorKind, message: string, { hint, cause }: { hint?: string; cause?: unknown } = {}) {
    super(message, { cause });
    this.name = "LotError";
    this.kind = kind;
    this.hint = hint;
  }
}

/** Any other exception than a `LotError` becomes one that says that it is our bug. */
export function asLotError(error: unknown, hint?: string): LotError {
  if (error instanceof LotError) return error;
  return new LotError("input", `lot hit a bug of its own: ${errorMessage(error)}`, { hint, cause: error });
}

/** The `code` of a Node system error, such as `ENOENT`. */
export function errorCode(error: unknown): string | undefined {
  if (typeof error !== "object" || error === null || !("code" in error)) return undefined;
  return typeof error.code === "string" ? error.code : undefined;
}

export function errorMessage(error: unknown): string {
  return typeof error === "object" && error !== null && "message" in error ? String(error.message) : String(error);
}
