import notebookCell from "../../../rules/notebook/notebook-cell.js";
import { notebook } from "../../support/folder.js";
import { testRule } from "../../support/test-rule.js";

testRule(notebookCell, {
  "moves comments below DEFINE": {
    text: '«-- One sack»\n// a line\n\nDEFINE MODEL Sack -- here\n    ADD "a"',
    isCell: true,
    severity: "warning",
    fixed: 'DEFINE MODEL Sack -- here\n    -- One sack\n    // a line\n    ADD "a"',
  },
  "moves a block comment whole": {
    text: "«/* One\n   sack */»\nDEFINE MODEL Sack",
    isCell: true,
    fixed: "DEFINE MODEL Sack\n/* One\n   sack */",
  },
  "does not move a suppression": {
    text: "«-- lot-disable-next-line generic-name»\nDEFINE MODEL Data",
    isCell: true,
    fixed: "-- lot-disable-next-line generic-name\nDEFINE MODEL Data",
  },
  "softens a second definition": {
    text: "DEFINE MODEL Sack\n«DEFINE MODEL Pallet»\nDEFINE MODEL Truck",
    isCell: true,
    severity: "info",
  },
  "marks LoT in a Markdown cell": { text: '«DEFINE MODEL Sack»\n    ADD "a"', language: "markdown" },
  "marks a script in a cell of another language": {
    text: "",
    files: { "a.lotnb": notebook({ language: "shellscript", value: "«# Script Name: Units»\nx = 1" }) },
    message: "`shellscript`",
  },
  "takes prose that starts with the word": { text: "DEFINE starts a definition.", language: "markdown" },
  "takes a fenced example": { text: "~~~lot\nDEFINE MODEL Sack\n~~~", language: "markdown" },
  "takes a cell of comments": { text: "-- to do", isCell: true },
  "leaves a .lot file alone": { text: "-- Both\nDEFINE MODEL Sack\nDEFINE MODEL Pallet", isCell: false },
  "reports line 1 where the cell starts with a blank line": {
    text: "«\n-- One sack»\nDEFINE MODEL Sack",
    isCell: true,
  },
  "marks LoT behind a comment in a cell of another language": {
    text: "",
    files: { "a.lotnb": notebook({ language: "LOT", value: "«-- One sack\n/* or two */\nDEFINE MODEL Sack»" }) },
    message: "`LOT`",
  },
});
