// Reads XML as many small trees, so that a large document is never held as one. Prefixes of names are dropped.
import { SaxesParser } from "saxes";
import { LIMITS } from "../../base/limits.js";

export interface XmlNode {
  readonly name: string;
  readonly attributes: Readonly<Partial<Record<string, string>>>;
  readonly children: XmlNode[];
  /** Its own text, without that of its children. */
  text: string;
  readonly line: number;
  /** The offset at which its content starts, and that at which it ends itself. */
  readonly contentStart: number;
  end: number;
}

/** Why a document cannot be read, as the end of a sentence that the caller starts with the file's name. */
export class XmlError extends Error {}

const NO_ATTRIBUTES = {};

/** How many characters are parsed between two looks at the limit for one text. */
const PIECE = 1 << 18;

/** Hands over each element that lies `depth` levels below the root, which is level 0. */
export function readXml(text: string, depth: number, onElement: (element: XmlNode) => void): void {
  const parser = new SaxesParser();
  const open: XmlNode[] = [];
  let closed: XmlNode | undefined;
  let heldCount = 0;
  let lastTagEnd = 0;
  const fail = (reason: string): never => {
    throw new XmlError(`line ${parser.line}: ${reason}`);
  };
  const addText = (more: string): void => {
    const element = open.at(-1);
    if (element && open.length > depth) element.text += flattened(more);
  };
  parser.on("error", ({ message }) => {
    const reason = message.replace(/^\d+:\d+: /, "");
    fail(reason.startsWith("unexpected close") ? `<${closed?.name}> of line ${closed?.line} is not closed.` : reason);
  });
  // Its entities could expand without bound.
  parser.on("doctype", () => fail("a DOCTYPE is not read."));
  parser.on("text", addText);
  parser.on("cdata", addText);
  let attributeCount = 0;
  parser.on("attribute", ({ value }) => {
    flattened(value);
    if (++attributeCount + heldCount > LIMITS.xmlTreeItems) fail("an element has too many attributes.");
  });
  parser.on("opentag", ({ name, attributes }) => {
    if (open.length >= LIMITS.nesting) fail(`elements are nested more than ${LIMITS.nesting} deep.`);
    heldCount = open.length > depth ? heldCount + 1 + attributeCount : 0;
    if (heldCount > LIMITS.xmlTreeItems)
      fail(`<${open[depth]?.name}> of line ${open[depth]?.line} is too large, or is not closed.`);
    const element = {
      name: name.slice(name.indexOf(":") + 1),
      attributes: attributeCount === 0 ? NO_ATTRIBUTES : attributes,
      children: [],
      text: "",
      line: parser.line,
      contentStart: parser.position,
      end: 0,
    };
    attributeCount = 0;
    lastTagEnd = parser.position;
    if (open.length > depth) open.at(-1)?.children.push(element);
    open.push(element);
  });
  parser.on("closetag", () => {
    closed = open.pop();
    if (closed) closed.end = parser.position;
    if (closed && open.length === depth) onElement(closed);
  });
  for (let at = 0; at < text.length; at += PIECE) {
    if (at - lastTagEnd > LIMITS.xmlTextCharacters) fail("a text, comment or tag is too long.");
    parser.write(text.slice(at, at + PIECE));
  }
  parser.close();
}

/**
 * saxes joins a text from a piece for each entity and line end, and V8 keeps all the pieces, at many times the text's
 * size, until a regular expression reads it.
 */
function flattened(text: string): string {
  if (text.length > 12) /^./.test(text);
  return text;
}

export function childNamed(element: XmlNode | undefined, name: string): XmlNode | undefined {
  return element?.children.find((child) => child.name === name);
}

export function childrenNamed(element: XmlNode | undefined, name: string): XmlNode[] {
  return element?.children.filter((child) => child.name === name) ?? [];
}

/** The XML between the tags of an element of `text`. */
export function innerXml(text: string, { contentStart, end }: XmlNode): string {
  return end === contentStart ? "" : text.slice(contentStart, text.lastIndexOf("<", end - 1));
}
