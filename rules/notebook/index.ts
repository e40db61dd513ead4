import type { RuleGroup } from "../define-rule.js";
import notebookCell from "./notebook-cell.js";
import pythonCommentMarker from "./python-comment-marker.js";
import pythonScriptName from "./python-script-name.js";

export const notebook: RuleGroup = {
  title: "Notebook and Python",
  rules: [notebookCell, pythonScriptName, pythonCommentMarker],
};
