import { lot } from "../../src/base/dedent.js";
import { editorObstacleIn } from "../../src/source/notebook/json-notebook.js";
import { defineRule } from "../define-rule.js";

const EXAMPLE = lot`
  DEFINE MODEL SackRecord COLLAPSED
      ADD DOUBLE "net_weight"`;

export default defineRule({
  id: "notebook-format",
  severity: "warning",
  summary: "The vendor's editor cannot open a notebook.",
  why:
    "Version 0.4.2 of the extension reads a `.lotnb` as UTF-8, and takes only a JSON list of cells. It shows one in " +
    'UTF-16 as empty, so that a save there loses every cell, and it does not open one of the form `{"cells": […]}`.',
  isAboutFile: true,
  examples: { isCell: true, bad: EXAMPLE, badCharset: "utf-16le", good: EXAMPLE },
  check({ cell, report }) {
    if (cell.source.kind !== "notebook" || cell.number !== 1 || cell.expanded) return;
    const obstacle = editorObstacleIn(cell.source);
    if (obstacle) report({ span: { start: 0, end: 0 }, ...obstacle });
  },
});
