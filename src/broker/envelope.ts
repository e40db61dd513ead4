// The shapes in which a broker answers, as far as they are documented. The client reads them leniently.

/** 1 is the text dialect of broker 1.x, 2 the JSON envelope of broker 2.x. */
export type Protocol = 1 | 2;

/** A reply of broker 2.x. Null fields are left out. */
export interface Envelope {
  readonly success: boolean;
  /** The verb in PascalCase, such as `AddAction`; perhaps missing for an unknown verb. */
  readonly command?: string;
  readonly requestId?: string;
  readonly message: string;
  readonly entityType?: string;
  readonly entityName?: string;
  readonly data: unknown;
  readonly errors?: readonly EnvelopeError[];
  readonly warnings?: readonly unknown[];
}

export interface EnvelopeError {
  readonly message: string;
  readonly code?: string;
  /** Both count from 1 within the body that was sent. */
  readonly line?: number;
  readonly column?: number;
  /** Line number to text. */
  readonly sourceLines?: Readonly<Record<string, string>>;
  readonly suggestions?: readonly unknown[];
}
