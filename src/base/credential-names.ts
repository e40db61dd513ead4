// The names under which credentials are kept: in settings, headers, env values, variables and connection strings.

/** Regular expressions for the words that end such a name. */
const WORDS = "PASSWORD|PASS|PASSPHRASE|SECRET|TOKEN|API[_-]KEY|ACCESS[_-]KEY|AUTHORIZATION";

const CREDENTIAL_NAME = new RegExp(`(?:^|[_-])(?:${WORDS})$`, "i");

/** Whether a value of this name is a credential, surely enough for a lint finding. */
export function isCredentialName(name: string): boolean {
  return CREDENTIAL_NAME.test(name);
}

/** A regular expression for the end of such a name in free text. The long words may end a name in camelCase too. */
export const CREDENTIAL_NAME_END = String.raw`(?:(?<![A-Za-z0-9])(?:${WORDS}|PWD)|PASSWORD|PASSWD|SECRET|TOKEN|APIKEY|PRIVATE[_-]?KEY)`;

const MENTION = new RegExp(`${WORDS}|PWD|KEY`, "i");

/** Whether one of the words stands anywhere in the text. That is reason enough to hide a value, and no more. */
export function mentionsCredential(text: string): boolean {
  return MENTION.test(text);
}
