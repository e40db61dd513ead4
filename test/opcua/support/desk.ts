// Files as engineering tools export them, and the tags of a route in short.
import { readFileSync } from "node:fs";
import { strToU8, zipSync } from "fflate";

export const ENDPOINT = ["--endpoint", "opc.tcp://127.0.0.1:1"];

export const fixture = (name: string) => readFileSync(`fixtures/opcua/${name}`);

/** Each tag as `address TYPE`, with `[]` for an array and `*` if it is writable. */
export function tagsIn(route: string): string[] {
  return route
    .split("ADD TAG")
    .slice(1)
    .map((tag) => {
      const [address, type] = ["ADDRESS", "DATA_TYPE"].map((key) =>
        JSON.parse(new RegExp(`WITH ${key} (.*)`).exec(tag)[1]),
      );
      return `${address} ${type}${tag.includes("IS_ARRAY") ? "[]" : ""}${tag.includes("WRITABLE") ? "*" : ""}`;
    });
}

export const leftOutOf = (route: string) => route.match(/(?<=^\/\/ - ).*/gm) ?? [];

export function nodeset(uris: string[], body: string): string {
  const table = uris.map((uri) => `<Uri>${uri}</Uri>`).join("");
  return `<UANodeSet xmlns:uax="urn:types">\n<NamespaceUris>${table}</NamespaceUris>\n${body}\n</UANodeSet>\n`;
}

export const up = (type: string, nodeId: string) =>
  `<Reference ReferenceType="${type}" IsForward="false">${nodeId}</Reference>`;

/** A node that is named for the identifier of its NodeId. */
export function node(nodeClass: string, nodeId: string, references: string, attributes = "", content = ""): string {
  const name = nodeId.replace(/^ns=(\d+);\w=/, "$1:");
  return `<UA${nodeClass} NodeId="${nodeId}" BrowseName="${name}" ${attributes}><References>${references}</References>${content}</UA${nodeClass}>\n`;
}

/** `sheets` holds the rows of each sheet, as XML. */
export function workbook(sheets: Record<string, string>, strings = ""): Buffer {
  const names = Object.keys(sheets);
  const parts = {
    "xl/workbook.xml": `<workbook><sheets>${names.map((name, id) => `<sheet name="${name}" r:id="R${id}"/>`).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="S" Type="a/sharedStrings" Target="sharedStrings.xml"/>${names.map((_, id) => `<Relationship Id="R${id}" Target="worksheets/sheet${id}.xml"/>`).join("")}</Relationships>`,
    "xl/sharedStrings.xml": `<sst>${strings}</sst>`,
    ...Object.fromEntries(
      names.map((name, id) => [
        `xl/worksheets/sheet${id}.xml`,
        `<worksheet><sheetData>${sheets[name]}</sheetData></worksheet>`,
      ]),
    ),
  };
  return Buffer.from(
    zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)])), { level: 1 }),
  );
}

export const row = (...cells: string[]) =>
  `<row>${cells.map((cell) => (cell.startsWith("<c") ? cell : `<c t="inlineStr"><is><t>${cell}</t></is></c>`)).join("")}</row>`;
