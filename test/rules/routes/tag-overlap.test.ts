import { expect, test } from "@jest/globals";
import fc from "fast-check";
import tagOverlap from "../../../rules/routes/tag-overlap.js";
import { lintProject } from "../../../src/lint/lint-project.js";
import { block, route, together } from "../../support/plant-texts.js";
import { projectOfTexts } from "../../support/project.js";
import { testRule } from "../../support/test-rule.js";

const WRITABLE = "WRITABLE true";
const at = (address: string, type: string, ...settings: string[]) =>
  block("TAG A", `ADDRESS ${address.replace(/[\w.%]+/, '"$&"')}`, `DATA_TYPE "${type}"`, ...settings);
const holding = (address: string, type: string, ...settings: string[]) =>
  at(address, type, 'ADDRESS_TYPE "HOLDING_REGISTER"', ...settings);
const device = (type: string, ...tags: string[]) => route(type, ...tags.map((tag) => block("MAPPING Line", tag)));
const modbus = (...tags: string[]) => device("MODBUS_TCP", ...tags);
const s7 = (...tags: string[]) => device("S7", ...tags);

testRule(tagOverlap, {
  "marks the later tag, even at the lower address": {
    text: modbus(holding("11", "FLOAT"), holding("«10»", "FLOAT")),
    help: "is 2 higher",
  },
  "compares an offset with a six-digit number": modbus(holding("10", "DINT"), at("«400012»", "DINT")),
  "does not, where offsets count from one": route(
    "MODBUS_TCP",
    block("MODBUS_CONFIG", "ONE_BASED_ADDRESSES true"),
    block("MAPPING Line", holding("11", "DINT"), at("400012", "DINT"), holding("«12»", "DINT")),
  ),
  "reports two writers of one coil": modbus(
    at("3", "BOOL", 'ADDRESS_TYPE "COIL"', WRITABLE),
    at("4", "BOOL", 'ADDRESS_TYPE "COIL"', WRITABLE),
    at("«3»", "BOOL", 'ADDRESS_TYPE "COIL"', WRITABLE),
  ),
  "skips a tag whose width is not known": modbus(
    holding("10", "FLOAT", WRITABLE),
    holding("11", "STRING", WRITABLE),
    holding("11", "FLOAT", "IS_ARRAY true"),
    holding("11", "FLOAT", 'BYTE_ORDER "CDAB"'),
    holding("11", "BOOL", WRITABLE),
  ),
  "skips a tag with a finding of its own": together(
    modbus(holding("40001", "FLOAT"), holding("40002", "FLOAT")),
    s7(at("DB1.DBW0", "REAL"), at("DB1.DBW2", "REAL")),
  ),
  "skips a tag with a line that does not parse": {
    text: modbus(holding("10", "FLOAT", "IS_ARRAY = true"), holding("11", "FLOAT")),
    isBroken: true,
  },
  "keeps routes, blocks and areas apart": together(
    s7(at("DB1.DBD0", "REAL"), at("DB2.DBD2", "REAL"), at("MD2", "REAL"), at("ID0", "REAL")),
    s7(at("DB1.DBD2", "REAL")),
  ),
  "knows an area in either language": s7(at("QW0", "INT"), at("«%AW1»", "INT")),
  "takes the bytes from the data type": s7(at("DB1.DBD0", "LREAL"), at("«DB1.DBD4»", "LREAL")),
  "compares a bit with bits": s7(
    at("MB0", "BYTE", WRITABLE),
    at("M0.1", "BOOL", WRITABLE),
    at("«M0.1»", "BOOL", WRITABLE),
  ),
  "leaves timers and other protocols": together(
    s7(at("T1", "WORD", WRITABLE), at("T1", "WORD", WRITABLE)),
    device("FINS", at("10", "REAL"), at("11", "REAL")),
  ),
});

test("finds what comparing every pair of tags finds", () => {
  const TYPES = { INT16: 1, FLOAT: 2, DOUBLE: 4 };
  const tag = fc.record({ start: fc.nat(9), type: fc.constantFrom(...Object.keys(TYPES)), writes: fc.boolean() });
  const law = fc.property(fc.array(tag, { maxLength: 8 }), fc.boolean(), (drawn, isServer) => {
    const tags = drawn.map((each) => ({ ...each, end: each.start + TYPES[each.type] }));
    const within = (a, b) => a.start >= b.start && a.end <= b.end;
    const clash = (a, b) =>
      a.start < b.end && b.start < a.end && (isServer || (a.writes && b.writes) || !(within(a, b) || within(b, a)));
    const texts = tags.map(({ start, type, writes }) => holding(`${start}`, type, `WRITABLE ${writes}`));
    const project = projectOfTexts({ "main.lot": device(isServer ? "MODBUS_SERVER" : "MODBUS_TCP", ...texts) });
    const found = lintProject(project, { rules: [tagOverlap] }).map(({ line }) => (line - 4) / 6);
    expect(found).toEqual(tags.flatMap((b, index) => (tags.slice(0, index).some((a) => clash(a, b)) ? index : [])));
  });
  fc.assert(law, { seed: 7, numRuns: 100 });
});
