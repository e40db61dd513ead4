import type { Fix } from "../../../src/base/diagnostic.js";
import type { Edit } from "../../../src/base/edit.js";
import { textAt } from "../../../src/base/span.js";
import type { Form } from "../../../src/syntax/tree/tree.js";

/** Respells each of `forms` that has one exact replacement, unless that would take a comment with it. */
export function formFix(forms: readonly Pick<Form, "edits">[], safety: Fix["safety"], text: string): Fix | undefined {
  const takesComment = ({ span }: Edit): boolean => /\/\*|\n/.test(textAt(text, span));
  const edits = forms.flatMap((form) => (!form.edits || form.edits.some(takesComment) ? [] : form.edits));
  return edits.length > 0 ? { safety, edits } : undefined;
}
