/** `.ci/run` sets it, and so runs the cases that `npm test` leaves out to stay quick. */
export const RUNS_ALL = process.env.LOT_TEST_ALL === "1";

/** One in `every` of the cases, always the same ones; all of them with LOT_TEST_ALL=1. */
export function sampleOf<T>(cases: readonly T[], every: number): T[] {
  return cases.filter((_, index) => RUNS_ALL || index % every === 0);
}
