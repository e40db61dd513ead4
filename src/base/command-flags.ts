/** The first flag in `text` that a broker would read as part of the command that carries it, even inside a string. */
export function commandFlagIn(text: string): string | undefined {
  return /-request(?:Id|User)/.exec(text)?.[0];
}
