// Turns text into definitions and syntax errors. It never throws on bad LoT, and reports each mistake once.
import { lineAround, spanOver } from "../base/span.js";
import { strayMistake } from "./errors/explain.js";
import { physicalLines } from "./scan/layout.js";
import { readDefinition } from "./read/read-definition.js";
import { MEANT_AS_COMMENT, scan, type Section } from "./scan/scanner.js";
import type { BrokenDefinition, Comment, Definition, ParsedText, SyntaxProblem } from "./tree/tree.js";

export function parseLot(text: string): ParsedText {
  const definitions: (Definition | BrokenDefinition)[] = [];
  const errors: SyntaxProblem[] = [];
  const comments: Comment[] = [];
  for (const section of scan(text)) {
    for (const comment of section.comments) comments.push(comment);
    const definition = section.isDefinition ? readDefinition(text, section) : undefined;
    if (definition) definitions.push(definition);
    const problems = !definition
      ? problemsBeforeDefine(text, section)
      : "errors" in definition
        ? definition.errors
        : [];
    for (const problem of problems) errors.push(problem);
  }
  return { definitions, errors, comments };
}

function problemsBeforeDefine(text: string, { tokens, problems }: Section): readonly SyntaxProblem[] {
  const first = tokens.find(({ symbol }) => symbol !== MEANT_AS_COMMENT);
  if (!first) return problems;
  const known = strayMistake(physicalLines(tokens.slice(tokens.indexOf(first)))[0] ?? []);
  if (known)
    return [{ span: spanOver(first, lineAround(text, first.start)), message: known.message, help: known.help }];
  const isCode = first.kind === "word" && first.symbol !== "<name>";
  return [
    {
      span: spanOver(first, lineAround(text, first.start)),
      message: isCode
        ? `This \`${first.text}\` line is outside any definition.`
        : "This text is outside any definition.",
      help: "Start with a line such as `DEFINE ACTION Name`. If it is a remark, put `-- ` before each of its lines.",
    },
  ];
}
