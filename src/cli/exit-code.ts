import { LotError, type ErrorKind } from "../base/errors.js";

export const ExitCode = {
  Ok: 0,
  /** The answer is no: error findings, a failed test, a refused or declined change. */
  No: 1,
  /** A wrong call, a bad config or unreadable input. */
  BadInput: 2,
  /** A broker or server could not be reached, refused the login or stopped answering. */
  Unreachable: 3,
  Interrupted: 130,
} as const;

export type ExitCode = (typeof ExitCode)[keyof typeof ExitCode];

export const EXIT_CODE_OF: Readonly<Record<ErrorKind, ExitCode>> = {
  refused: ExitCode.No,
  usage: ExitCode.BadInput,
  input: ExitCode.BadInput,
  unreachable: ExitCode.Unreachable,
  interrupted: ExitCode.Interrupted,
};

/** The highest code among `errors`: an interruption outranks an unreachable broker, which outranks a refusal. */
export function worstExitCodeOf(errors: readonly LotError[]): ExitCode {
  return errors
    .map(({ kind }) => EXIT_CODE_OF[kind])
    .reduce((worst, code) => (code > worst ? code : worst), ExitCode.Ok);
}
