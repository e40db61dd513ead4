// Completes the names of definitions, and of their inputs, fields, events and functions.
import type { DefinitionKind } from "../../base/kinds.js";
import { outlineOf } from "../../syntax/python/outline.js";
import type { Token } from "../../syntax/scan/token.js";
import type { Definition, DefinitionOf } from "../../syntax/tree/tree.js";
import { treeOf } from "../../syntax/tree/walk.js";
import { entriesNamed } from "../lookup.js";
import { allFieldsOf } from "../model-fields.js";
import type { Candidate, Slot } from "./slot.js";

/** The words after which a name of each kind stands. */
const LEADS: readonly (readonly [DefinitionKind, RegExp])[] = [
  ["action", /CALL ACTION$/],
  ["model", /(?:PUBLISH|KEEP|GET|USING|ADD) MODEL$|^DEFINE MODEL .* FROM$|^ADD (?:ARRAY|LIST|COLLECTION \S+ OF)$/],
  ["route", /(?:STORE IN|FETCH FROM|(?:^|DO )TRIGGER|GET MODEL \S+ FROM|USES LLM \S+|CALL MCP|CALL LLM)$/],
  ["agent", /CALL AGENT$/],
  ["thing", /^(?:DEFINE|WITH) THING \S+ OF$/],
  ["theme", /^DEFINE THEME \S+ EXTENDS$/],
];

export function namesAt(slot: Slot): Candidate[] {
  const { project, lead, expected, thing } = slot;
  if (lead.endsWith("CALL PYTHON")) return functionsOf(slot);
  const [kind] = LEADS.find(([, words]) => words.test(lead)) ?? [];
  if (kind === undefined) return membersAt(slot);
  const clauses = thing?.clauses.flatMap((each) =>
    each.kind === "definition" && each.declared === kind ? each.name.text : [],
  );
  const names = [...(clauses ?? []), ...(project.entriesByName.get(kind)?.keys() ?? [])];
  const form = expected.has("<name>") ? "name" : "string";
  return names.map((label) => ({ label, kind: "definition", form, detail: kind }));
}

function functionsOf({ project }: Slot): Candidate[] {
  return [...(project.entriesByName.get("python")?.values() ?? [])].flat().flatMap(({ name, cell }) =>
    Array.from(outlineOf(cell).functions.values(), (each): Candidate => {
      const detail = `(${each.parameters.join(", ")})`;
      return { label: `${name}.${each.name}`, kind: "definition", form: "string", detail };
    }),
  );
}

/** Of the definition that this line, or the one that opens its block, names. */
function membersAt(slot: Slot): Candidate[] {
  const { project, lead, rules, tokens, parent, expected } = slot;
  const named = <Kind extends Definition["kind"]>(kind: Kind, token: Token | undefined): DefinitionOf<Kind>[] =>
    entriesNamed(project, kind, token?.text.replaceAll('"', "") ?? "")
      .map(({ definition }) => treeOf(definition))
      .filter((tree): tree is DefinitionOf<Kind> => tree?.kind === kind);

  if (/^TRIGGER .* FOR$/.test(lead)) {
    return named("route", tokens[1])
      .flatMap(({ blocks }) => blocks)
      .flatMap(({ name, type }) =>
        name ? { label: name.text, kind: "value", form: "string", detail: type.text.toLowerCase() } : [],
      );
  }
  // In an expression a variable may stand too, and after `RETURN`; where a member is named, it may not.
  if (!expected.has("<name>") || expected.has("<variable>") || !/(?:^|WITH|,)$/.test(lead)) return [];
  const call = rules.includes("actionClauses") || rules.includes("assignments") ? (parent?.tokens ?? []) : tokens;
  if (call[1]?.symbol === "ACTION" && call[0]?.symbol === "CALL") {
    return named("action", call[2])
      .flatMap(({ inputs }) => inputs)
      .map(({ name, type }) => ({ label: name.text, kind: "field", form: "word", detail: type }));
  }
  return named("model", call[1]?.symbol === "MODEL" ? call[2] : undefined)
    .flatMap((model) => allFieldsOf(project, model).fields)
    .map(({ name, type }) => ({ label: name.text, kind: "field", form: "name", detail: type }));
}
