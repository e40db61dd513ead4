import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "@jest/globals";
import { Ajv } from "ajv";
import { ROUTE_TYPES, routeTypeNamed } from "../../src/project/routes/route-types.js";

const FOLDER = new URL("../../schemas/routes/", import.meta.url);

function loadSchemas(): Ajv {
  const ajv = new Ajv({ strictTypes: false });
  // Any other keyword is an error, so the page has to name each one that a schema uses.
  const page = readFileSync(new URL("../../docs/route-schemas.md", import.meta.url), "utf8");
  ajv.addVocabulary([...new Set(page.match(/(?<=`)x-\w+/g))]);
  for (const file of readdirSync(FOLDER, { recursive: true, encoding: "utf8" }).filter((name) =>
    name.endsWith(".json"),
  )) {
    ajv.addSchema(JSON.parse(readFileSync(new URL(file, FOLDER), "utf8")), file.replaceAll("\\", "/"));
  }
  return ajv;
}

test("each type's schema stands on its own for any validator, and needs the type's blocks", () => {
  const ajv = loadSchemas();
  for (const { name, configBlocks } of ROUTE_TYPES) {
    expect(ajv.validate(`${name.toLowerCase().replaceAll("_", "-")}.schema.json`, {})).toBe(false);
    expect(ajv.errors?.[0].params).toEqual({ missingProperty: configBlocks[0] });
  }
  expect(ajv.validate("siemens-s7.schema.json", { S7_CONFIG: { IP: "plc", NEW_KEY: 1 } })).toBe(true);
});

test("no name stands for two types", () => {
  const names = ROUTE_TYPES.flatMap(({ name, aliases, mistakenNames }) => [name, ...aliases, ...mistakenNames]);
  expect(names).toEqual([...new Set(names)]);
  expect(routeTypeNamed("TWINCAT")).toMatchObject({ name: "ADS", family: "device" });
});

test("the right key for a wrong one is a key of that type", () => {
  for (const { blocks } of ROUTE_TYPES) {
    const facts = [...blocks.values()].map((evaluate) => evaluate());
    const right = facts.flatMap(({ wrongKeys }) => [...wrongKeys.values()].flat());
    expect(facts.flatMap(({ keys }) => [...keys.keys()])).toEqual(expect.arrayContaining(right));
  }
});

test("a pattern's message and limits name only its own groups, and each fault has a message and help", () => {
  const keys = ROUTE_TYPES.flatMap(({ blocks }) => [...blocks.values()].flatMap((facts) => [...facts().keys.values()]));
  const patterns = keys.flatMap((key) => (key.patterns ?? []).map((each) => ({ help: key.help, ...each })));
  expect(patterns.length).toBeGreaterThan(50);
  for (const { pattern = "", limits = {}, verdict, message, help } of patterns) {
    const groups = Object.keys(new RegExp(`${pattern}|`, "iu").exec("")?.groups ?? {});
    const named = [...Object.keys(limits), ...(`${message} ${help}`.match(/(?<=\{)\w+(?=\})/g) ?? [])];
    expect([...groups, "key", "value"]).toEqual(expect.arrayContaining(named));
    if (verdict === "error" || verdict === "warning") expect([message, help]).not.toContain(undefined);
  }
});
