import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "@jest/globals";
import { lintProject } from "../../src/lint/lint-project.js";
import { projectOfTexts } from "../support/project.js";

const FOLDER = new URL("../../schemas/routes/", import.meta.url);

/** A schema and all that it takes in, each with the file that its references start from. */
function partsOf(schema, file: URL) {
  if (!schema.$ref) return [...(schema.allOf ?? []).flatMap((each) => partsOf(each, file)), { schema, file }];
  const target = new URL(schema.$ref, file);
  const path = target.hash.split("/").slice(1);
  return partsOf(
    path.reduce((parent, key) => parent[key], JSON.parse(readFileSync(target, "utf8"))),
    target,
  );
}

/** The paths at and under `parts` that have no description. */
function undescribed(parts, path: string): string[] {
  const members = new Map();
  for (const { schema, file } of parts) {
    for (const [name, member] of Object.entries(schema.properties ?? {}))
      members.set(name, [...(members.get(name) ?? []), ...partsOf(member, file)]);
  }
  const own = parts.some(({ schema }) => schema.description) ? [] : [path];
  return [...own, ...[...members].flatMap(([name, inner]) => undescribed(inner, `${path}.${name}`))];
}

describe.each(readdirSync(FOLDER).filter((name) => name.endsWith(".schema.json")))("%s", (name) => {
  const parts = partsOf({ $ref: name }, FOLDER);
  const { title, description, examples } = parts.at(-1).schema;

  test("describes the type, each block and each key, in texts that lint does not load", () => {
    expect(undescribed(parts, title)).toEqual([]);
    const generated = readFileSync(new URL("../../generated/routes.cjs", import.meta.url), "utf8");
    for (const text of [description, "DEFINE ROUTE", '"description"']) expect(generated).not.toContain(text);
  });

  test("has an example in which lint finds nothing", () => {
    expect(examples).toEqual([expect.stringMatching(new RegExp(`^DEFINE ROUTE \\w+ WITH TYPE ${title}\n`))]);
    const found = lintProject(projectOfTexts({ "main.lot": examples[0] }));
    // Of this type's keys only the names are known.
    expect(found.map(({ rule }) => rule)).toEqual(title === "FEDERATION" ? ["unchecked"] : []);
  });
});
