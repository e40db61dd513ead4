// Where each tag lies in its device's memory, and what does not fit there. The schemas hold all that differs between protocols.
import { memoize } from "../../../src/base/memoize.js";
import { counted } from "../../../src/base/text.js";
import { blockFactsOf, type Area, type BlockFacts, type Memory } from "../../../src/project/routes/route-types.js";
import { tagsOf, type Tag } from "../../../src/project/routes/tags.js";
import { knownTextOf, matchOf, type PatternMatch } from "../../../src/project/routes/value-patterns.js";
import { settingOf } from "../../../src/syntax/tree/settings.js";
import type { Block, Route, Setting } from "../../../src/syntax/tree/tree.js";
import type { Finding } from "../../define-rule.js";
import { isSwitchedOn } from "../route-blocks.js";
import { valueProblemsOf } from "./setting-values.js";

export interface TagInMemory {
  readonly tag: Tag;
  readonly findings: readonly Finding[];
  /** Undefined unless its place and its width are certain. */
  readonly extent?: Extent;
}

/** What a tag covers, in bits. Only extents of one `space` can overlap. */
export interface Extent {
  readonly space: string;
  readonly start: number;
  readonly end: number;
  /** The step in which extents of this space start and end. */
  readonly unitBits: number;
  readonly address: Setting;
}

export const tagsInMemoryOf = memoize((route: Route): readonly TagInMemory[] => {
  const wrong = new Set(valueProblemsOf(route).flatMap(({ setting, finding }) => (finding ? setting : [])));
  return tagsOf(route).flatMap((tag) => {
    const facts = blockFactsOf(route, tag.tag);
    if (!facts?.memory) return [];
    const setting = settingOf(tag.tag, "ADDRESS");
    const text = setting && !wrong.has(setting) ? knownTextOf(setting.value) : undefined;
    const match = text && matchOf(facts.keys.get("ADDRESS")?.patterns ?? [], text, route, tag.tag);
    return locate(tag, facts, facts.memory, setting && text && match ? { ...match, setting, text } : undefined);
  });
});

/** An address that is known, and has no fault by itself. */
interface Address extends PatternMatch {
  readonly setting: Setting;
  readonly text: string;
}

function locate(tag: Tag, facts: BlockFacts, memory: Memory, address: Address | undefined): TagInMemory {
  const { area, conflict } = areaOf(tag.tag, facts, memory, address);
  if (conflict) return { tag, findings: [conflict] };
  const dataType = dataTypeOf(tag.tag, facts);
  const first = address?.pattern.first;
  const offset = first === undefined ? undefined : Number(address?.parts.offset) - first;
  const misfits = [
    dataType && wrongWidth(dataType, area, memory, address),
    area && address && offset !== undefined ? pastEnd(address, offset, dataType, area, memory) : undefined,
  ].filter((finding) => finding !== undefined);
  const findings = [...misfits, ...(area ? readOnly(tag, area) : [])];
  // A key that we do not know may change the width or the place.
  const isCertain = misfits.length === 0 && tag.tag.settings.every(({ key }) => facts.keys.has(key.text));
  if (!isCertain || !area || !address || !dataType || offset === undefined) return { tag, findings };
  return { tag, findings, extent: extentOf(address, offset, dataType, area) };
}

function areaOf(
  tag: Block,
  { keys }: BlockFacts,
  { areas, areaKey = "" }: Memory,
  address: Address | undefined,
): { area?: Area; conflict?: Finding } {
  const code = address?.parts.area?.toUpperCase() ?? "";
  const inAddress = areas.find(({ name, codes }) => name === code || codes?.includes(code));
  const setting = settingOf(tag, areaKey);
  const written = setting ? knownTextOf(setting.value)?.toUpperCase() : keys.get(areaKey)?.default;
  const area = areas.find(({ name }) => name === written);
  if (!setting) return { area: inAddress ?? area };
  if (!address || !area || !inAddress || area === inAddress) return { area };
  const conflict: Finding = {
    span: address.setting.value.span,
    message: `\`${address.text}\` lies in the area \`${inAddress.name}\`, but \`${areaKey}\` is \`${area.name}\`.`,
    help: "Correct one of the two.",
    severity: "warning",
  };
  return { conflict };
}

interface DataType {
  readonly setting: Setting;
  readonly name: string;
  readonly bits: number;
}

/** Undefined unless the tag's width is known, which that of a string or an array is not. */
function dataTypeOf(tag: Block, { keys }: BlockFacts): DataType | undefined {
  const setting = settingOf(tag, "DATA_TYPE");
  const name = (setting && knownTextOf(setting.value)?.toUpperCase()) ?? "";
  const bits = keys.get("DATA_TYPE")?.bits?.[name];
  return setting && bits !== undefined && isSwitchedOn(tag, "IS_ARRAY") === false ? { setting, name, bits } : undefined;
}

function wrongWidth(
  { setting, name, bits }: DataType,
  area: Area | undefined,
  { sizes }: Memory,
  address: Address | undefined,
): Finding | undefined {
  const finding = (place: string, held: number, help: string): Finding => ({
    span: setting.value.span,
    message: `\`${name}\` has ${counted(bits, "bit")}, but ${place} holds ${held}.`,
    help,
    severity: "warning",
  });
  if (area?.unitBits === 1 && bits > 1) return finding(`a \`${area.name}\``, 1, "Write `BOOL`, or use a register.");
  if (!area || !address || !sizes) return undefined;
  const held = address.parts.bit === undefined ? sizes[address.parts.size?.toUpperCase() ?? ""] : 1;
  const letter = Object.keys(sizes).find((each) => sizes[each] === bits);
  // A type for which no letter stands fits any address.
  if (held === undefined || held === bits || (letter === undefined && bits > 1)) return undefined;
  const fitting = letter === undefined ? "that ends in a bit number" : `with the size \`${letter}\``;
  return finding(`\`${address.text}\``, held, `Correct the type, or write an address ${fitting}.`);
}

function pastEnd(
  { setting, text }: Address,
  offset: number,
  dataType: DataType | undefined,
  { name, last = Infinity, unitBits = 1 }: Area,
  memory: Memory,
): Finding | undefined {
  const units = dataType && unitBits > 1 ? Math.ceil(dataType.bits / unitBits) : 1;
  if (offset + units - 1 <= last) return undefined;
  const subject = dataType && units > 1 ? `The \`${dataType.name}\` at \`${text}\` runs` : `\`${text}\` lies`;
  return {
    span: setting.value.span,
    message: `${subject} past offset ${last}, where the area \`${name}\` ends.`,
    help: `Correct the address, or the ${units > 1 ? "type" : "area"}.`,
    severity: memory.pastEnd,
  };
}

function readOnly({ tag, name, isWritable }: Tag, area: Area): Finding[] {
  const setting = settingOf(tag, "WRITABLE");
  if (!isWritable || !setting || !area.readOnly) return [];
  const message = `The tag \`${name}\` is writable, but the area \`${area.name}\` is read-only.`;
  return [{ span: setting.value.span, message, help: area.readOnly.help, severity: area.readOnly.verdict }];
}

function extentOf({ setting, parts }: Address, offset: number, { bits }: DataType, area: Area): Extent | undefined {
  const [isBit, bit] = [bits === 1, Number(parts.bit ?? 0)];
  if (area.unitBits === undefined) return undefined;
  // Which bit of a register a BOOL is, is not known; nor where a wider value starts that is given a bit number.
  if (isBit ? area.unitBits > 1 && parts.bit === undefined : bit > 0) return undefined;
  const unitBits = isBit ? 1 : area.unitBits;
  const start = offset * area.unitBits + bit;
  if (!Number.isSafeInteger(start + bits)) return undefined;
  // A bit is compared only with bits: a word and the bits in it are often tags side by side.
  const space = `${area.name} ${Number(parts.block ?? 0)} ${unitBits}`;
  return { space, start, end: start + Math.max(bits, unitBits), unitBits, address: setting };
}
