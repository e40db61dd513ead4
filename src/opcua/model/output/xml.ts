// Just enough to write indented XML.

export type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

export interface XmlElement {
  readonly name: string;
  readonly attributes: Attributes;
  readonly content: string | readonly (XmlElement | undefined)[];
}

/** Attributes and children that are `undefined` are left out. */
export function element(name: string, content: XmlElement["content"] = [], attributes: Attributes = {}): XmlElement {
  return { name, attributes, content };
}

/** An element of the XML encoding of values. */
export function uax(name: string, content: XmlElement["content"]): XmlElement {
  return element(`uax:${name}`, content);
}

/** Undefined if there is no text. */
export function textElement(
  name: string,
  text: { readonly text: string | null; readonly locale?: string | null } | undefined,
): XmlElement | undefined {
  return text?.text ? element(name, text.text, { Locale: text.locale || undefined }) : undefined;
}

/** `nodes` are rendered already. `comment` stands before the root element. */
export function renderNodesetDocument(header: readonly XmlElement[], nodes: readonly string[], comment = ""): string {
  return [
    `<?xml version="1.0" encoding="utf-8"?>\n${comment}`,
    '<UANodeSet xmlns="http://opcfoundation.org/UA/2011/03/UANodeSet.xsd" xmlns:uax="http://opcfoundation.org/UA/2008/02/Types.xsd">\n',
    ...header.map((each) => renderXml(each, "  ")),
    nodes.join(""),
    "</UANodeSet>\n",
  ].join("");
}

export function renderXml({ name, attributes, content }: XmlElement, indent = ""): string {
  let tag = name;
  for (const [key, value] of Object.entries(attributes)) {
    if (value !== undefined) tag += ` ${key}="${escaped(String(value), /[&<>"\t\n\r]/g)}"`;
  }
  if (typeof content === "string") return `${indent}<${tag}>${escaped(content, /[&<>\r]/g)}</${name}>\n`;
  const inner = content.map((child) => (child ? renderXml(child, `${indent}  `) : "")).join("");
  return inner === "" ? `${indent}<${tag}/>\n` : `${indent}<${tag}>\n${inner}${indent}</${name}>\n`;
}

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

function escaped(text: string, special: RegExp): string {
  return text.replace(special, (character) => ENTITIES[character] ?? `&#${character.charCodeAt(0)};`);
}

/** A character that XML 1.0 cannot hold in any form. */
export const NOT_XML = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;
