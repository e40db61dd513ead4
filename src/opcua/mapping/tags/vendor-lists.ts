// The tag lists of TIA Portal and Kepware. Neither holds a NodeId: it follows from a tag's name. Pure.
import { LotError } from "../../../base/errors.js";
import { looksLikeNodeId } from "../../../language/literals/node-id.js";
import { requireNodeId } from "../../client/nodes/node-id.js";
import { parseBrowsePath } from "../../client/nodes/resolve.js";
import { normalizedWord, type DeclaredTag, type SheetRow } from "./sheet-row.js";
import { belowObjects } from "./tag-of-variable.js";

export interface Vendor {
  /** The namespace URIs by index, as far as they are known without a server. */
  readonly namespaces: readonly string[];
  /** What the NodeIds rest on if there is no server to ask. */
  readonly assumption: string;
  /** Whether the tags' paths are their browse paths. */
  readonly hasBrowsePaths: boolean;
  /** `cell` takes a title's key, and gives undefined if there is no such column. */
  readonly rowOf: (cell: (key: string) => string | undefined) => Omit<SheetRow, "line">;
}

const SIEMENS_URI = "http://www.siemens.com/simatic-s7-opcua";

/** Each DATA_TYPE with its names in TIA Portal, and those in Kepware. */
const TYPES: readonly (readonly [dataType: string, tia: string, kepware: string])[] = [
  ["BOOLEAN", "Bool", "Boolean"],
  ["SBYTE", "SInt", "Char"],
  ["BYTE", "USInt Byte Char", "Byte"],
  ["INT16", "Int", "Short"],
  ["UINT16", "UInt Word WChar Date S5Time Timer Counter", "Word BCD"],
  ["INT32", "DInt Time", "Long"],
  ["UINT32", "UDInt DWord Time_Of_Day TOD", "DWord LBCD"],
  ["INT64", "LInt LTime", "LLong"],
  ["UINT64", "ULInt LWord LTime_Of_Day LTOD", "QWord"],
  ["FLOAT", "Real", "Float"],
  ["DOUBLE", "LReal", "Double"],
  ["STRING", "String WString", "String"],
];

/** By the letter of a logical address, in the international and in the German mnemonics. */
const TIA_FOLDERS: Readonly<Partial<Record<string, string>>> = {
  I: "Inputs",
  E: "Inputs",
  Q: "Outputs",
  A: "Outputs",
  M: "Memory",
  T: "Timers",
  C: "Counters",
  Z: "Counters",
};

/** Excel writes a boolean in its own language. */
const YES = /^(?:true|1|yes|wahr|vrai|verdadero|verdadeiro|vero|waar|истина)$/i;
const NO = /^(?:false|0|no|falsch|faux|falso|onwaar|ложь)$/i;

/**
 * Knows a vendor's list by the keys of its titles. `device` is the node that the user named. Errors call the file
 * `fileName`.
 */
export function vendorOf(keys: readonly string[], device: string | undefined, fileName: string): Vendor | undefined {
  const has = (...titles: string[]): boolean => titles.every((title) => keys.includes(title));
  if (has("name", "logicaladdress")) return tiaPortal(device);
  if (has("name", "connection", "plctag")) {
    throw new LotError("input", `${fileName} is an HMI tag table, whose tags are not nodes of the PLC.`, {
      hint: "Export the PLC tag table, or the PLC's OPC UA XML file.",
    });
  }
  if (!has("tagname", "address", "datatype") || !(has("respectdatatype") || has("clientaccess"))) return undefined;
  if (device !== undefined) return kepware(device);
  throw new LotError("usage", `${fileName} is a Kepware list, which does not name its device.`, {
    hint: "Give the channel and the device as the node, such as Channel1/Device1.",
  });
}

function tiaPortal(device = "Objects"): Vendor {
  if (looksLikeNodeId(device)) throw new LotError("usage", "With a TIA Portal table, the node is the PLC's name.");
  return {
    namespaces: ["", "", "", SIEMENS_URI],
    assumption:
      "The NodeIds assume an S7-1500, with its tags in ns=3. An S7-1200 numbers its nodes, so its table gives none. A tag table holds no data blocks.",
    hasBrowsePaths: false,
    rowOf(cell) {
      const name = cell("name")?.replace(/^"(.*)"$/, "$1") ?? "";
      const folder = TIA_FOLDERS[/^%?([A-Z])/.exec(cell("logicaladdress")?.toUpperCase() ?? "")?.[1] ?? ""];
      const accessible = cell("hmiaccessible") || "True";
      const hidden = NO.test(accessible)
        ? "it is hidden from OPC UA (Hmi Accessible is False)"
        : `its Hmi Accessible is \`${accessible}\`, neither True nor False`;
      const declared = {
        path: [...pathOf(device), ...(folder === undefined ? [] : [folder]), name],
        shape: shapeOf(cell("datatype")?.replace(/(?<=string)\s*\[\d+\]$/i, "") ?? "", 1, false),
        canWrite: YES.test(cell("hmiwriteable") ?? cell("hmiwritable") ?? "True"),
        leftOut: nameProblem(name) ?? (YES.test(accessible) ? undefined : hidden),
      };
      return { node: name && `nsu=${SIEMENS_URI};s="${name}"`, description: cell("comment") || undefined, declared };
    },
  };
}

function kepware(device: string): Vendor {
  const id = looksLikeNodeId(device) ? requireNodeId(device) : undefined;
  const above = (id ? [id.identifier.slice(2)] : pathOf(device)).flatMap((name) => name.split("."));
  if (above.length === 0 || (id && (typeof id.namespace !== "number" || !id.identifier.startsWith("s="))))
    throw new LotError("usage", `\`${device}\` is not a Kepware device.`, { hint: "Write it as Channel1/Device1." });
  const prefix = `ns=${id?.namespace ?? 2};s=${above.join(".")}.`;
  return {
    namespaces: [],
    assumption: `The NodeIds assume that Kepware names these tags ${prefix}<Tag Name>.`,
    hasBrowsePaths: true,
    rowOf(cell) {
      const name = cell("tagname") ?? "";
      const declared = {
        path: [...above, ...name.split(".")],
        shape: kepwareShape(cell),
        canWrite: /^(?:rw|readwrite)$/.test(normalizedWord(cell("clientaccess") ?? "")),
        leftOut: nameProblem(name),
      };
      const [unit, description] = [cell("engunits") || undefined, cell("description") || undefined];
      return { node: name && prefix + name, unit, description, declared };
    },
  };
}

/** Kepware scales a value itself, and offers it as the scaled type. */
function kepwareShape(cell: Parameters<Vendor["rowOf"]>[0]): DeclaredTag["shape"] {
  const [raw = "", scaling = "", scaled = ""] = ["datatype", "scaling", "scaleddatatype"].map(cell);
  const isScaled = /^(?:linear|squareroot)$/.test(normalizedWord(scaling));
  if (!isScaled && !/^(?:none)?$/.test(normalizedWord(scaling))) return `its Scaling \`${scaling}\` is not known`;
  const dimensions = /(?:\[\d+\] ?){1,2}$/.exec(cell("address") ?? "")?.[0].split("]").length ?? 1;
  const isArray = /array$/i.test(raw);
  if (isArray && dimensions > 2) return "it is a matrix, and a tag holds one value or one array";
  const type = (isScaled ? scaled : raw).replace(/array$/i, "").trim();
  return shapeOf(normalizedWord(type) === "default" ? "" : type, 2, isArray);
}

function shapeOf(type: string, column: 1 | 2, isArray: boolean): DeclaredTag["shape"] {
  if (type === "") return "the list does not give its type";
  const dataType = TYPES.find((names) => names[column].toLowerCase().split(" ").includes(type.toLowerCase()))?.[0];
  return dataType === undefined ? `a route has no DATA_TYPE for ${type}` : { dataType, isArray };
}

/** Excel saves an error in place of a name such as `-K1`, and a rounded number in place of `1E5` or many digits. */
function nameProblem(name: string): string | undefined {
  if (/^\d(?:[.,]\d+)?E[+-]\d{2,3}$/.test(name)) return "a spreadsheet has replaced its name with a rounded number";
  return /^#[\p{Lu}/0¿¡]+[?!]$|^#N\/A$/u.test(name) ? "a spreadsheet has replaced its name with an error" : undefined;
}

function pathOf(device: string): readonly string[] {
  return belowObjects({ path: parseBrowsePath(device) });
}
