// Text as Markdown code, which shows it as it is, whatever it holds.

export function codeSpan(text: string): string {
  const ticks = "`".repeat(longestRunOfTicks(text) + 1);
  const pad = text === "" || text.includes("`") ? " " : "";
  return ticks + pad + text.replace(/[\r\n]+/g, " ") + pad + ticks;
}

export function codeBlock(text: string, language: string): string {
  const fence = fenceFor(text);
  return `${fence}${language}\n${text}\n${fence}`;
}

/** A fence that nothing in `text` can close. */
export function fenceFor(text: string): string {
  return "`".repeat(Math.max(3, longestRunOfTicks(text) + 1));
}

function longestRunOfTicks(text: string): number {
  return (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);
}
