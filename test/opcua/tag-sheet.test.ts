import { expect, test } from "@jest/globals";
import { parseTagSheet } from "../../src/opcua/mapping/tags/tag-sheet.js";

const rowsOf = (text: string) => parseTagSheet(text, "tags.csv").rows.map(({ node, name }) => [node, name]);

test.each([
  ["commas", 'NodeId,Name\n"ns=3;s=""Tank"".""Level""",Level\nns=2;i=7,Speed\n'],
  ["quotes that are not doubled", 'NodeId,Name\nns=3;s="Tank"."Level",Level\nns=2;i=7,Speed'],
  ["semicolons", 'name;NODE ID\r\nLevel;"ns=3;s=""Tank"".""Level"""\r\nSpeed;"ns=2;i=7"\r\n;\r\n'],
  ["semicolons typed by hand", 'Address;Tag\nns=3;s="Tank"."Level";Level\nns=2;i=7;Speed\n'],
  ["tabs and an empty first column", '\tnode_id\tTag name\n\tns=3;s="Tank"."Level"\tLevel\n\tns=2;i=7\tSpeed\n'],
  [
    "a title, a hint and spaces",
    'sep=,\nLine 1, "final\n\n NodeId , Name\n ns=3;s="Tank"."Level" , Level\n\nns=2;i=7, Speed \n',
  ],
  ["a header on each page", 'NodeId,Name\rns=3;s="Tank"."Level",Level\rNodeId,Name\rns=2;i=7,Speed\r'],
])("reads a list with %s", (_, text) => {
  expect(rowsOf(text)).toEqual([
    ['ns=3;s="Tank"."Level"', "Level"],
    ["ns=2;i=7", "Speed"],
  ]);
});

test("reads a list of one column, with or without a title", () => {
  for (const title of ["NodeId\n", ""]) {
    expect(rowsOf(`${title}ns=2;s=a,b\nns=2;i=7\n`)).toEqual([
      ["ns=2;s=a,b", undefined],
      ["ns=2;i=7", undefined],
    ]);
  }
});

test("names the columns that it does not read", () => {
  expect(parseTagSheet("Path,Scaling,Writable\nPlant/Speed,0.1,yes\n", "tags.csv").ignoredColumns).toEqual([
    "Scaling",
    "Writable",
  ]);
});

test.each([
  ["Name,Value\nSpeed,1\n", "tags.csv has no column titled NodeId, Address or Path."],
  ["Title\nNodeId,Name\nns=2;i=7,A\nns=2;i=7x,B\n", "tags.csv:4: `ns=2;i=7x` is not a NodeId."],
  ["NodeId,Name\nns=2;s=a,b,Speed\n", "tags.csv:2: the row has more cells than the header has titles."],
  ['NodeId,Name\ni=1,A\n"i=2,B\ni=3,C\n', "tags.csv:3: a quote opens and does not close."],
  ["NodeId,Topic\ni=1,a/+\n", "tags.csv:2: the topic `a/+` has a wildcard."],
  ["NodeId,Topic\ni=1,a\ni=2,a\n", "tags.csv:3: the topic `a` is also that of line 2."],
  ["NodeId,Topic\ni=1,a\ni=2,a/set\n", "tags.csv:3: the topic `a/set` is the one that would write the tag of line 2."],
  ["NodeId,Name,name\ni=1,A,B\n", "tags.csv:1: two columns are titled `Name`."],
])("refuses %j", (text, message) => expect(() => rowsOf(text)).toThrow(message));
