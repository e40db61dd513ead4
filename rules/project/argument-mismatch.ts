import { lot } from "../../src/base/dedent.js";
import { closestWord } from "../../src/base/near-miss.js";
import { asCode, counted, listed } from "../../src/base/text.js";
import { resolveDefinition } from "../../src/project/lookup.js";
import type { Project } from "../../src/project/project.js";
import { findStatements } from "../../src/syntax/tree/find.js";
import type { Action, StatementOf } from "../../src/syntax/tree/tree.js";
import { defineRule, type Finding } from "../define-rule.js";
import { calledScriptOf } from "../queries/references/called-script.js";
import { eventSentAsData } from "../queries/references/triggered-events.js";

export default defineRule({
  id: "argument-mismatch",
  severity: "error",
  summary:
    "A call does not fit the inputs and outputs of the action or Python function that it calls, or `TRIGGER` has its data and event swapped.",
  why: "The broker refuses the caller, or the call fails when it runs. Arguments of an action go by name and its results by position. Calling an action that has a trigger is a warning.",
  examples: { bad: callPassing("gram"), good: callPassing("grams") },
  check({ definitions, project, report }) {
    for (const definition of definitions) {
      for (const statement of findStatements(definition, "call-action")) {
        const callee = resolveDefinition(project, "action", statement.action.text);
        const mismatch = callee && actionMismatch(statement, callee);
        if (mismatch) report({ span: statement.action.span, ...mismatch });
      }
      for (const statement of findStatements(definition, "trigger-route")) {
        const event = eventSentAsData(project, statement);
        if (event === undefined) continue;
        report({
          span: statement.data.span,
          message: `\`${event}\` is an event of \`${statement.route.text}\`, and stands where the data belongs.`,
          help: `Swap them: \`TRIGGER "${statement.route.text}" TO data FOR "${event}"\`.`,
        });
      }
      for (const statement of findStatements(definition, "call-python")) {
        const mismatch = pythonMismatch(project, statement);
        if (mismatch) report({ span: statement.target.span, ...mismatch });
      }
    }
  },
});

type Mismatch = Omit<Finding, "span">;

function actionMismatch({ args, results }: StatementOf<"call-action">, callee: Action): Mismatch | undefined {
  const name = `\`${callee.name.text}\``;
  const [inputs, passed] = [callee.inputs.map((input) => input.name.text), args.map((argument) => argument.name.text)];
  const omitted = inputs.filter((input) => !passed.includes(input));
  const unknown = passed.find((argument) => !inputs.includes(argument));
  if (unknown !== undefined) {
    const meant = closestWord(unknown, omitted);
    const help = meant ? `Did you mean \`${meant}\`?` : `It takes ${listed(asCode(inputs)) || "no arguments"}.`;
    return { message: `${name} has no input \`${unknown}\`.`, help };
  }
  if (omitted.length > 0) {
    return {
      message: `The call of ${name} omits ${listed(asCode(omitted))}.`,
      help: `Pass \`${omitted.map((input) => `${input} = …`).join(", ")}\`.`,
    };
  }
  if (results && results.length !== callee.outputs.length) {
    const outputs = callee.outputs.map(({ text }) => text).join(", ");
    return {
      message: `${name} has ${counted(callee.outputs.length, "output")}, but \`RETURN\` has ${counted(results.length, "name")}.`,
      help:
        outputs === "" ? "Remove the `RETURN`." : `Write one name for each output, in order: \`RETURN ${outputs}\`.`,
    };
  }
  if (callee.handlers.every(({ triggers }) => triggers.length === 0)) return undefined;
  const help = "Move the shared steps into an action with `INPUT` lines and no trigger.";
  return { message: `${name} has a trigger, so it is not made to be called.`, help, severity: "warning" };
}

function pythonMismatch(project: Project, { target, args }: StatementOf<"call-python">): Mismatch | undefined {
  const called = calledScriptOf(project, target);
  const signature = called?.outline.functions.get(called.functionName);
  if (!signature) return undefined;
  const { parameters, requiredCount, hasRest } = signature;
  const isTooFew = args.length < requiredCount;
  if (!isTooFew && (hasRest || args.length <= parameters.length)) return undefined;
  const bound = !hasRest && requiredCount === parameters.length ? "" : isTooFew ? "at least " : "at most ";
  return {
    message: `\`${target.text}\` takes ${bound}${counted(isTooFew ? requiredCount : parameters.length, "argument")}, but gets ${args.length}.`,
    help:
      parameters.length === 0
        ? "Pass none, or give the function a parameter."
        : `Its parameters are ${listed(asCode(parameters))}.`,
  };
}

function callPassing(name: string): string {
  return lot`
    DEFINE ACTION ReportWeight
    INPUT grams AS DOUBLE
    DO
        PUBLISH TOPIC "scale/kilos" WITH {grams} * 0.001

    DEFINE ACTION ReadScale
    ON TOPIC "scale/raw" DO
        CALL ACTION ReportWeight WITH ${name} = (PAYLOAD AS DOUBLE)`;
}
