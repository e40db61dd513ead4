// What the server answers beyond the Language Server Protocol. The VS Code extension imports this file.

/** A request with no parameters, whose answer is a list of `Scenario`. */
export const SCENARIOS_REQUEST = "lot/scenarios";

export interface Scenario {
  readonly uri: string;
  /** The folder in which to run `lot test`. */
  readonly root: string;
  /** None if the file does not parse. Lines count from 0. */
  readonly tests: readonly { readonly name: string; readonly line: number }[];
}
