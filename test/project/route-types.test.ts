import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "@jest/globals";
import { Ajv } from "ajv";
import { ROUTE_TYPES, routeTypeNamed } from "../../src/project/routes/route-types.js";

const FOLDER = new URL("../../schemas/routes/", import.meta.url);

function loadSchemas(): Ajv {
  const ajv = new Ajv({ strictTypes: false });
  ajv.addVocabulary(["x-family", "x-aliases", "x-mistakenNames", "x-wrongKeys"]);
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
