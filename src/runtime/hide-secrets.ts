// Keeps the values of secrets out of a trace or a report, wherever an action has put them.
import { MASK, maskSecrets } from "../base/secrets.js";

export function withoutSecrets(text: string, secrets: Iterable<string>): string {
  return maskSecrets(hideValues(text, secrets, () => MASK));
}

/** Also where JSON, SQL or a URL has escaped one. A very short one is hidden only as a whole word. */
export function hideValues(text: string, secrets: Iterable<string>, maskOf: (found: string) => string): string {
  const spellings = [...secrets]
    .flatMap((secret) => [
      secret,
      JSON.stringify(secret).slice(1, -1),
      secret.replaceAll("'", "''"),
      encodeURIComponent(Buffer.from(secret).toString()),
    ])
    .filter((spelling) => spelling !== "" && text.includes(spelling))
    .sort((a, b) => b.length - a.length);
  return spellings.reduce(
    (rest, spelling) =>
      rest.replaceAll(/^\w{1,3}$/.test(spelling) ? new RegExp(`\\b${spelling}\\b`, "g") : spelling, maskOf),
    text,
  );
}
