import { expect, test } from "@jest/globals";
import { lintProject } from "../../../src/lint/lint-project.js";
import { action, block, route } from "../../support/plant-texts.js";
import { projectOfTexts } from "../../support/project.js";

const inRoute = (line: string) => route("MQTT_BRIDGE", block("SOURCE_CONFIG", line));

// Every secret here holds the digits 4711.
test.each([
  ...[
    "PASSWORD '4711'",
    "CLIENT_CERT_PASS 4711",
    "DB_PASSWORD (4711)",
    'TOKEN "a4711" + "b4711"',
    "my_token a4711",
    'PASS "a4711\nb4711"',
    String.raw`ACCESS_KEY "a\"4711" -- note`,
    'URL "mongodb://ann:a@4711@db"',
    'CONNECTION_STRING "Password=a 4711;Host=db"',
    'SERVER_ENV "A_TOKEN" 4711',
    `SERVER_ENV "X.Y_TOKEN" 'a4711'`,
    'SERVER_ENV "B_TOKEN" a4711',
    'WITH HEADERS\n    ADD "X-Api-Key" 4711',
    'WITH HEADERS\n    ADD "Proxy-Authorization" ("Basic a4711")',
  ].map(inRoute),
  ...['"A" WITH 4711', '"A b" WITH "a4711"', '"A" + "b" WITH ("a4711")'].map((rest) =>
    action("Store", "START", `KEEP SECRET ${rest}`),
  ),
  'DEFINE THING Yard\n    WITH PARAM api_key "a4711"',
])("no finding of any rule shows the credential in %j", (text) => {
  const diagnostics = lintProject(projectOfTexts({ "a.lot": text }));
  expect(diagnostics.map(({ rule }) => rule)).toContain("hardcoded-credential");
  expect(diagnostics.flatMap(({ message, help, excerpt }) => [message, help, excerpt?.text]).join("\n")).not.toContain(
    "4711",
  );
});
