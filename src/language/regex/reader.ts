/** Why .NET refuses a pattern. */
export class RegexSyntaxError extends Error {
  readonly help: string;

  constructor(message: string, help: string) {
    super(message);
    this.help = help;
  }
}

/** The unread rest of a pattern. */
export class RegexReader {
  /** The first part of the pattern that .NET takes and JavaScript cannot run, in words. */
  unsupported: string | undefined;
  private readonly pattern: string;
  private offset = 0;

  constructor(pattern: string) {
    this.pattern = pattern;
  }

  get isAtEnd(): boolean {
    return this.offset >= this.pattern.length;
  }

  /** Reads what `expected`, which has the flag `y`, matches here. */
  take(expected: RegExp): RegExpExecArray | undefined {
    expected.lastIndex = this.offset;
    const match = expected.exec(this.pattern) ?? undefined;
    this.offset += match?.[0].length ?? 0;
    return match;
  }

  /** The next character, or empty text at the end. */
  next(): string {
    return this.take(/./suy)?.[0] ?? "";
  }

  /** Notes a part that cannot run here, and reads on, since a mistake may follow. Returns a stand-in for the part. */
  cannotRun(what: string): string {
    this.unsupported ??= what;
    return "";
  }
}
