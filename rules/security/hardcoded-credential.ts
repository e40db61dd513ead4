import { lot } from "../../src/base/dedent.js";
import { unsafeFix } from "../../src/base/diagnostic.js";
import { replace } from "../../src/base/edit.js";
import { groupBy } from "../../src/base/group-by.js";
import {
  credentialsInSettings,
  credentialsInText,
  embeddedCredentials,
  isFillInBlank,
  isSecretText,
  type Credential,
} from "../../src/language/credentials.js";
import { PLACEHOLDER } from "../../src/language/literals/placeholder.js";
import { findStatements } from "../../src/syntax/tree/find.js";
import type { Agent, Definition, Route } from "../../src/syntax/tree/tree.js";
import { withoutBrackets } from "../../src/syntax/tree/walk.js";
import { defineRule, type Finding } from "../define-rule.js";

export default defineRule({
  id: "hardcoded-credential",
  severity: "error",
  summary: "A password, key or token is written out in a definition or in AGENTS.md.",
  why: "It stays in the history of the repository, and the broker publishes the source of each definition to its administrators. An evident blank, such as `<password>`, is only a warning.",
  fix: "unsafe",
  examples: { bad: routeWithPassword('"tin-roof-47"'), good: routeWithPassword('GET SECRET "KILN_DB_PASSWORD"') },
  check({ cell, definitions, project, report }) {
    if (cell.file === project.settings.conventions?.file) {
      for (const found of embeddedCredentials(cell.text))
        report(findingOf(found, "Take it out, and name the broker secret that holds it."));
    }
    for (const definition of definitions) {
      if (definition.kind === "route" || definition.kind === "agent") settingFindings(definition).forEach(report);
      if ("mentions" in definition) {
        const aside = definition.kind === "thing" ? " The broker publishes the parameters of a Thing." : "";
        for (const found of credentialsInText(cell.text, definition.span, cell.parsed.comments)) {
          report(
            findingOf(found, `Store it with \`lot secret set NAME\`, and read it with \`GET SECRET "NAME"\`.${aside}`),
          );
        }
      }
      keptSecretFindings(definition).forEach(report);
    }
  },
});

function settingFindings(definition: Route | Agent): Finding[] {
  const credentials = credentialsInSettings(definition);
  const byKey = groupBy(credentials, ({ key }) => key);
  return credentials.map((found) => {
    const { key, value, block } = found;
    // The two sides of a bridge each have a password, and must not get one name.
    const isShared = byKey.get(key)?.some((other) => other.block !== block);
    const place = isShared && block ? [(block.name ?? block.type).text.replace(/_CONFIG$/, "")] : [];
    const name = secretNameOf([definition.name.text, ...place, key]);
    const read = `GET SECRET "${name}"`;
    if (value.kind === "computed" ? found.isEmbedded : value.kind === "string" && PLACEHOLDER.test(value.text)) {
      return findingOf(found, `Store it with \`lot secret set ${name}\`, and write \`{secret.${name}}\` in its place.`);
    }
    const help = `Store ${found.isEmbedded ? "the whole value" : "it"} with \`lot secret set ${name}\`, and write \`${read}\`.`;
    return { ...findingOf(found, help), fix: unsafeFix(replace(value.span, read)) };
  });
}

function keptSecretFindings(definition: Definition): Finding[] {
  return findStatements(definition, "keep-setting").flatMap((statement) => {
    if (statement.store !== "secret") return [];
    const value = withoutBrackets(statement.value);
    const text = value.kind === "string" ? value.text : value.kind === "number" ? String(value.value) : "";
    if (!isSecretText(text)) return [];
    const found = { span: value.span, key: "KEEP SECRET", isBlank: isFillInBlank(text), isEmbedded: false };
    return [findingOf(found, "Set it once with `lot secret set`, which keeps it out of the source.")];
  });
}

function findingOf({ span, key, isBlank: isOnlyBlank, isEmbedded }: Credential, help: string): Finding {
  const holder = key === undefined ? "This line" : `\`${key}\``;
  if (isOnlyBlank)
    return {
      span,
      help,
      severity: "warning",
      message: `${holder} has a blank where a credential would be typed into the file.`,
    };
  return { span, help, message: `${holder} has ${isEmbedded ? "a password" : "a credential"} in plain text.` };
}

function secretNameOf(words: readonly string[]): string {
  return words
    .join("_")
    .replace(/([a-z\d])([A-Z])/g, "$1_$2")
    .replace(/\W/g, "_")
    .toUpperCase();
}

function routeWithPassword(password: string): string {
  return lot`
    DEFINE ROUTE KilnHistory WITH TYPE POSTGRESQL
        ADD SQL_CONFIG
            WITH SERVER "db.example"
            WITH USERNAME "logger"
            WITH PASSWORD ${password}`;
}
