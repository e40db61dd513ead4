import { expect, test } from "@jest/globals";
import { LIMITS } from "../../src/base/limits.js";
import { findEmbeddedSecrets, maskSecrets, withoutCredentials, withoutSecrets } from "../../src/base/secrets.js";

test.each([
  'WITH PASSWORD "hunter2"',
  "WITH CLIENT_CERT_PASS 'hunter2'",
  'WITH PASSWORD "hunter2',
  'with password = "hunter2"',
  "WITH PASSWORD hunter2",
  "WITH PASSWORD “hunter2”",
  'WITH API_KEY ("hunter2")',
  'ADD "Authorization" "Bearer hunter2"',
  'ADD "X-Api-Key" "hunter2"',
  'WITH SERVER_ENV "GITHUB_TOKEN" "hunter2"',
  'KEEP SECRET "DB" WITH "hunter2"',
  'SET "db_password" WITH "hunter2"',
  'WITH CONNECTION_STRING "mongodb://logger:hunter2@db/plant"',
  'WITH CONNECTION_STRING "mongodb://logger:p@hunter2@db/plant"',
  'WITH CONNECTION_STRING "user=logger;Pwd=hunter2;db=plant"',
  '-- was: WITH PASSWORD "hunter2"',
  'API_TOKEN = "hunter2"',
  '{"password": "hunter2"}',
  'WITH PASSWORD "ab"hunter2"',
  'WITH PASSWORD\r\n    "hunter2"',
  'SET "password" WITH\n    "hunter2"',
  'SET "dbPassword" WITH "hunter2"',
  '{"accessToken": "hunter2"}',
  'WITH PRIVATE_KEY "hunter2"',
  'WITH BASE_ADDRESS "https://cloud.example/v1?site=3&access_token=hunter2"',
  'WITH HEADER "Authorization: Bearer hunter2"',
  'WITH CONNECTION_STRING "postgres://logger:a/hunter2@db/plant"',
  String.raw`PUBLISH TOPIC "login" WITH "{\"password\": \"hunter2\"}"`,
  'IF {db_password} == "hunter2" THEN',
  'WITH CONNECTION_STRING "Endpoint=sb://hub/;SharedAccessKeyName=send;SharedAccessKey=a+hunter2="',
  'WITH CONNECTION_STRING "AccountKey=hunter2"',
  'WITH CONNECTION_STRING "Key=hunter2;Host=hub"',
  `WITH CONNECTION_STRING "Host=hub; Account Key='a hunter2'"`,
  "HostName=hub;ClientSecret=hunter2",
])("masks the secret in %s", (line) => {
  expect(maskSecrets(line)).not.toContain("hunter2");
});

test.each([
  'WITH PASSWORD GET SECRET "DB_PASSWORD"',
  'ADD "Authorization" "Bearer {secret.API}"',
  'KEEP SECRET "API_TOKEN" WITH {token}',
  'DELETE SECRET "API_TOKEN"',
  "WITH MAX_TOKENS 2048",
  'WITH TOKEN_URL "https://id.example/token"',
  'WITH BYPASS "yes"',
  'WITH BASE_ADDRESS "https://cloud.example:8443/users/ann@plant?token={secret.API}"',
  "-- Bearer tokens last an hour",
  'WITH CONNECTION_STRING "SharedAccessKeyName=send;SharedAccessKey={secret.HUB}"',
  "rows = sorted(rows, key=len)",
])("leaves %s as it is", (line) => {
  expect(maskSecrets(line)).toBe(line);
});

test.each([
  ["öl", "Köln hat öl, K%C3%B6ln", "Köln hat ********, K%C3%B6ln"],
  ["a.", "Hanna. a. ab", "Hanna. ******** ab"],
  ["kiln", "kilns", "********s"],
])("hides the secret %s inside a word only if it is long", (secret, text, shown) => {
  expect(withoutSecrets(text, [secret])).toBe(shown);
});

test("shows a URL without its login", () => {
  expect(withoutCredentials("mqtt://ci:p@ss@127.0.0.1:1883")).toBe("mqtt://127.0.0.1:1883");
});

test("hides the middle of a line that is over the limit, and finds the secrets after it", () => {
  const end = "x".repeat(LIMITS.lineCharacters / 2);
  expect(maskSecrets(`${end}unread${end}\nWITH PASSWORD "abc"`)).toBe(`${end}********${end}\nWITH PASSWORD "********"`);
});

test("masks a password of any length", () => {
  expect(maskSecrets(`WITH PASSWORD "${"x".repeat(20_000_000)}"`)).toBe('WITH PASSWORD "********"');
});

test.each([
  ["Server=a;Password='abc def';", ["abc def"]],
  ["Server=a; Password = abc;", ["abc"]],
  [`"Server=a;Password='" + {password} + "';"`, []],
  ['"Server=a;Password = " + {password}', []],
  ["SELECT 1 FROM users WHERE password = 'abc'", []],
])("in %s the embedded passwords are %j", (text, expected) => {
  expect(findEmbeddedSecrets(text).map(({ start, end }) => text.slice(start, end))).toEqual(expected);
});
