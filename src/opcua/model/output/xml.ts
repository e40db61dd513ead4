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
