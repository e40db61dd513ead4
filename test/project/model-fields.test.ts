import { expect, test } from "@jest/globals";
import { resolveDefinition } from "../../src/project/lookup.js";
import { allFieldsOf } from "../../src/project/model-fields.js";
import { projectOfTexts } from "../support/project.js";
import { definition, together } from "../support/snippets.js";

function fieldsOfSack(...models) {
  const project = projectOfTexts({ "models.lot": together(...models) });
  const { fields, isComplete } = allFieldsOf(project, resolveDefinition(project, "model", "Sack"));
  return { fields: fields.map(({ type, name }) => `${type} ${name.text}`), isComplete };
}

test("puts inherited fields first, and a redeclared one in its old place", () => {
  const found = fieldsOfSack(
    definition("DEFINE MODEL Sack FROM Load", 'ADD INT "c"', 'ADD DOUBLE "a"'),
    definition("DEFINE MODEL Load FROM Item", 'ADD INT "b"'),
    definition("DEFINE MODEL Item", 'ADD INT "a"'),
  );
  expect(found).toEqual({ fields: ["DOUBLE a", "INT b", "INT c"], isComplete: true });
});

test("is incomplete without an ancestor", () => {
  const found = fieldsOfSack(definition("DEFINE MODEL Sack FROM Load", 'ADD INT "a"'));
  expect(found).toEqual({ fields: ["INT a"], isComplete: false });
});

test("ends a cycle of parents", () => {
  const found = fieldsOfSack(
    definition("DEFINE MODEL Sack FROM Load", 'ADD INT "a"'),
    definition("DEFINE MODEL Load FROM Sack", 'ADD INT "b"'),
  );
  expect(found).toEqual({ fields: ["INT b", "INT a"], isComplete: false });
});
