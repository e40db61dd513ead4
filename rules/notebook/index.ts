import type { RuleGroup } from "../define-rule.js";
import fileEncoding from "./file-encoding.js";
import notebookCell from "./notebook-cell.js";
import notebookFormat from "./notebook-format.js";
import pythonCommentMarker from "./python-comment-marker.js";
import pythonResultType from "./python-result-type.js";
import pythonScriptName from "./python-script-name.js";
import pythonSyntax from "./python-syntax.js";

export const notebook: RuleGroup = {
  title: "Notebook and Python",
  rules: [
    fileEncoding,
    notebookFormat,
    notebookCell,
    pythonScriptName,
    pythonCommentMarker,
    pythonSyntax,
    pythonResultType,
  ],
};
