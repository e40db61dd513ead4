import type { Expression, ExpressionOf } from "../../../syntax/tree/tree.js";
import { expressionsUnder } from "../../../syntax/tree/walk.js";
import { withInferredType, jsonOf } from "../../values/json.js";
import { RawText } from "../../values/value.js";
import type { CompileOperand, Evaluate } from "../scope.js";

/** `GET MODEL`, which asks a route for a row. */
export function compileGetModel({ model, route, where }: ExpressionOf<"get-model">, compile: CompileOperand): Evaluate {
  const columns = expressionsUnder(where ? [where] : []).flatMap((node) =>
    node.kind === "comparison" && node.left.kind === "name" && !namesColumn(node.right)
      ? [[JSON.stringify(node.left.name.text), compile(node.right)] as const]
      : [],
  );
  return (run) => {
    run.need("route", route.text);
    const fields = {
      args: `{${columns.map(([name, value]) => `${name}:${jsonOf(withInferredType(value(run)))}`).join(",")}}`,
    };
    const request = { kind: "call", owner: route.text, name: model.text, fields, isAwaited: true } as const;
    return new RawText(run.ask(request, `GET MODEL "${model.text}" FROM "${route.text}"`) ?? "{}");
  };
}

function namesColumn(node: Expression): boolean {
  return expressionsUnder([node]).some(({ kind }) => kind === "name");
}
