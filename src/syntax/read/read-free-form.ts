// Things, panels and themes. The broker forgives much in them, so only the header can have a syntax error.
import { spanOver } from "../../base/span.js";
import { Fault } from "../errors/fault.js";
import { Phrase } from "../match/phrase.js";
import type { Section } from "../scan/scanner.js";
import { mentionsIn, type Token } from "../scan/token.js";
import type { Body, OpaqueDefinition, Panel, Thing } from "../tree/tree.js";
import { readPanelBody } from "./read-panel.js";
import { readThingClauses } from "./read-thing.js";
import { optional, readName } from "./read-token.js";
import type { Reading } from "./reading.js";

type FreeForm = Thing | Panel | OpaqueDefinition;

const HEADER_RULES: Readonly<Record<FreeForm["kind"], string>> = {
  thing: "thingHeader",
  panel: "panelHeader",
  visu: "panelHeader",
  theme: "themeHeader",
  "theme-variant": "variantHeader",
};

export function readFreeForm(
  text: string,
  kind: FreeForm["kind"],
  header: readonly Token[],
  { tokens, comments }: Section,
  reading: Reading,
): Body<Thing> | Body<Panel> | Body<OpaqueDefinition> | undefined {
  const body = tokens.slice(header.length);
  for (const token of [...header, ...body]) if (token.problem) reading.errors.push(token.problem);
  for (const token of body) {
    if (token.lineStart === -1 || token.text !== "DEFINE") continue;
    const help = "Inside a Thing, write `WITH` in its place. To start another definition, move it to column 0.";
    reading.error(token, "`DEFINE` must not be indented.", help);
  }
  if (header.some(({ problem }) => problem)) return undefined;
  try {
    const { name, parent, isTemplate } = readHeader(Phrase.match(HEADER_RULES[kind], header));
    const shared = { name, parent, mentions: mentionsIn(body) };
    if (kind === "panel") return { kind, ...shared, ...readPanelBody(body) };
    if (kind !== "thing") return { kind, ...shared };
    return { kind, ...shared, isTemplate, clauses: readThingClauses(text, body, comments, parent !== undefined) };
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    reading.errors.push(error.problem);
    return undefined;
  }
}

function readHeader(header: Phrase): Pick<Thing, "name" | "parent" | "isTemplate"> {
  const names = header.find("template") ?? header.find("thingName") ?? header;
  const name = names.at(0);
  // The rest of a panel's header is free text, which must not take in the half of a name such as `Line-1`.
  if (name.rule === "word" && name.next?.start === name.last.end) {
    const message = "A name without quotes holds only letters, digits and `_`.";
    throw new Fault({ span: spanOver(name.first, name.next), message, help: "Put the name in double quotes." });
  }
  const parent = (names.terminal("OF") ?? names.terminal("EXTENDS")) ? optional(names.parts[1], readName) : undefined;
  return { name: readName(name), parent, isTemplate: names.rule === "template" };
}
