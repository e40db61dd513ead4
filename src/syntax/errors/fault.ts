import type { SyntaxProblem } from "../tree/tree.js";

/** Abandons one line. It never leaves this folder: the line's reader turns it into an error of the result. */
export class Fault extends Error {
  readonly problem: SyntaxProblem;

  constructor(problem: SyntaxProblem) {
    super(problem.message);
    this.problem = problem;
  }
}
