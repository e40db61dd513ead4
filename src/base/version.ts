/** Whether broker `version` is `bound` or later. Missing parts are 0, and a suffix such as `-rc` is ignored. */
export function isAtLeast(version: string, bound: string): boolean {
  const [have, want] = [partsOf(version), partsOf(bound)];
  for (let index = 0; index < Math.max(have.length, want.length); index++) {
    const difference = (have[index] ?? 0) - (want[index] ?? 0);
    if (difference !== 0) return difference > 0;
  }
  return true;
}

function partsOf(version: string): number[] {
  return (/\d+(?:\.\d+)*/.exec(version)?.[0] ?? "0").split(".").map(Number);
}
