// Reads the LoT of a command, and judges it against what the broker holds.
import { lineAround, lineStartsOf, positionAt, textAt, type Span } from "../../../base/span.js";
import { isUserPriority } from "../../../language/access/built-in-rules.js";
import { brokerDoes } from "../../../language/broker-versions.js";
import { parseLot } from "../../../syntax/parse.js";
import type { Definition } from "../../../syntax/tree/tree.js";
import { statementsOf } from "../../../syntax/tree/walk.js";
import type { CommandContext } from "../context.js";
import type { CommandError } from "../replies.js";

export interface ParsedBody {
  readonly definitions: readonly Definition[];
  readonly syntaxErrors: readonly CommandError[];
}

export function parseBody(text: string): ParsedBody {
  const { definitions, errors } = parseLot(text);
  const syntaxErrors = errors.map(({ span, message, help }) => ({
    ...problemAt(text, span, message),
    code: "LOT1001",
    suggestions: [help],
  }));
  if (errors.length === 0 && definitions.length === 0) {
    return { definitions: [], syntaxErrors: [{ message: "Expected DEFINE.", code: "LOT1001", line: 1, column: 1 }] };
  }
  return { definitions: definitions.filter((each) => each.kind !== "broken"), syntaxErrors };
}

/** Why a broker refuses `definition` although it parses. `lookUp` finds the definitions that it may rely on. */
export function problemsOf(
  text: string,
  definition: Definition,
  lookUp: (kind: Definition["kind"], name: string) => { readonly definition?: Definition } | undefined,
  { version }: CommandContext,
): CommandError[] {
  switch (definition.kind) {
    case "action":
      return statementsOf(definition).flatMap((statement) => {
        if (statement.kind !== "call-action" || statement.action.text === definition.name.text) return [];
        const { action, results } = statement;
        const callee = lookUp("action", action.text);
        if (!callee) return [problemAt(text, action.span, `Callable action '${action.text}' not found`)];
        const count = callee.definition?.kind === "action" ? callee.definition.outputs.length : undefined;
        if (!results || count === undefined || count === results.length) return [];
        return [problemAt(text, action.span, `Action '${action.text}' returns ${count} values, not ${results.length}`)];
      });
    case "model": {
      const { parent } = definition;
      if (!parent || lookUp("model", parent.text)) return [];
      return [problemAt(text, parent.span, `Parent model '${parent.text}' not found`)];
    }
    case "agent": {
      const { llmRoute } = definition;
      if (lookUp("route", llmRoute.text)) return [];
      return [problemAt(text, llmRoute.span, `LLM route '${llmRoute.text}' not found`)];
    }
    case "rule": {
      const { value, span } = definition.priority;
      if (!brokerDoes("reserve-low-priorities", version) || isUserPriority(value)) return [];
      return [problemAt(text, span, `Priority ${value} is reserved: use 100 to 999999`)];
    }
    default:
      return [];
  }
}

function problemAt(text: string, { start }: Span, message: string): CommandError {
  const { line, column } = positionAt(lineStartsOf(text), start);
  return { message, line, column, sourceLines: { [line]: textAt(text, lineAround(text, start)) } };
}
