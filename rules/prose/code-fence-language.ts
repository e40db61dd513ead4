import { basename } from "node:path";
import { safeFix } from "../../src/base/diagnostic.js";
import { replace } from "../../src/base/edit.js";
import { memoize } from "../../src/base/memoize.js";
import { textAt } from "../../src/base/span.js";
import type { Project } from "../../src/project/project.js";
import { defineRule } from "../define-rule.js";
import { fencesIn } from "../queries/words/prose.js";

export default defineRule({
  id: "code-fence-language",
  severity: "info",
  summary: "A fenced block of LoT is not tagged `lot`.",
  why:
    "Editors colour a block by its tag, and `lot lint` checks the examples that have it. The rule is silent in a " +
    "`.lotnb.md` and in its `.lotnb` twin, where the tag would turn an example into a cell that is deployed.",
  fix: "safe",
  examples: { language: "markdown", bad: fenced("sql"), good: fenced("lot") },
  check({ cell, project, report }) {
    if (cell.language !== "markdown" || cell.source.kind === "markdown-notebook") return;
    if (twinnedNamesOf(project).has(nameOf(cell.file))) return;
    for (const { info, infoSpan, span, content } of fencesIn(cell)) {
      const [tag = ""] = info.split(/\s/, 1);
      if (tag === "lot" || !/^[\s>]*DEFINE[ \t]+(?:ACTION|MODEL|ROUTE|RULE)\b/.test(textAt(cell.text, content)))
        continue;
      const tagSpan = { start: infoSpan.start, end: infoSpan.start + tag.length };
      report({
        span: { start: span.start, end: tagSpan.end },
        message: `This block holds LoT, and ${tag === "" ? "has no tag" : `is tagged \`${tag}\``}.`,
        help: "Tag it `lot`.",
        fix: safeFix(replace(tagSpan, "lot")),
      });
    }
  },
});

/** The names that the `.lotnb` twins of the project's `.lotnb.md` files have, in whatever folder. */
const twinnedNamesOf = memoize((project: Project): ReadonlySet<string> => {
  const notebooks = project.files.filter(({ kind }) => kind === "markdown-notebook");
  return new Set(notebooks.map(({ path }) => nameOf(path).slice(0, -".md".length)));
});

function nameOf(path: string): string {
  return basename(path).toLowerCase();
}

function fenced(tag: string): string {
  return `~~~${tag}\nDEFINE MODEL SackRecord COLLAPSED\n    ADD DOUBLE "net_weight"\n~~~`;
}
