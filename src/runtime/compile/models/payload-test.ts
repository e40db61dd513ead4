import { isRecord } from "../../../source/data/json-text.js";
import type { ExpressionOf, Field } from "../../../syntax/tree/tree.js";
import type { Run } from "../../run.js";
import { memberAt, parseJsonPayload, valueOfData } from "../../values/json.js";
import { asString } from "../../values/value.js";
import { violationOf } from "./constraints.js";
import { modelShapeOf } from "./shape.js";
import type { Evaluate } from "../scope.js";

/**
 * `PAYLOAD IS Model`: a JSON object that has each field without a default, of the right type and within its
 * constraints. Extra keys pass.
 */
export function compileModelTest({ model: name, isNegated }: ExpressionOf<"model-test">): Evaluate {
  return (run) => {
    const data = parseJsonPayload(asString(run.message?.payload));
    return fitsModel(data, name.text, run) !== isNegated;
  };
}

function fitsModel(data: unknown, name: string, run: Run): boolean {
  const model = run.broker.find("model", name);
  if (!model) run.notice("absent-model");
  return model !== undefined && fits(data, modelShapeOf(model, run).fields, run);
}

function fits(data: unknown, fields: readonly Field[], run: Run): boolean {
  return isRecord(data) && fields.every((field) => fitsField(memberAt(data, [field.name.text]), field, run));
}

function fitsField(member: unknown, field: Field, run: Run): boolean {
  if (member === undefined) return (field.source ?? field.fallback) !== undefined;
  if (field.constraints.length > 0 && violationOf(field, valueOfData(member), run) !== undefined) return false;
  switch (field.type) {
    case "STRING":
      return typeof member === "string";
    case "INT":
      return Number.isInteger(member);
    case "DOUBLE":
      return typeof member === "number";
    case "BOOL":
      return typeof member === "boolean";
    case "ARRAY":
      return Array.isArray(member);
    case "OBJECT":
      return fits(member, field.children, run);
    case "MODEL":
      return fitsModel(member, field.model?.text ?? "", run);
    case undefined:
      return true;
  }
}
