/** The secrets of a project that runs with no broker: each one that is read gets a made-up value, so that the run can go on. */
export class StandInSecrets extends Map<string, string> {
  /** The values that were made up, by name. */
  readonly madeUp = new Map<string, string>();

  override get(name: string): string | undefined {
    if (!this.has(name) && !this.madeUp.has(name)) {
      const value = `stand-in-for-${name}`;
      this.madeUp.set(name, value);
      this.set(name, value);
    }
    return super.get(name);
  }
}
