import type { Span } from "../../base/span.js";
import type { ProjectCell } from "../../project/project.js";
import { stringsAndCommentsOf } from "../../syntax/python/strings-and-comments.js";

/** The comments of a cell in any language, with their markers. */
export function commentsIn({ language, text, parsed }: ProjectCell): Span[] {
  switch (language) {
    case "lot":
      return parsed.comments.map(({ span }) => span);
    case "python":
      return stringsAndCommentsOf(text).flatMap(({ kind, span }) => (kind === "comment" ? [span] : []));
    case "markdown":
      return [...text.matchAll(/<!--[^]*?(?:-->|$)/g)].map(({ index, 0: all }) => ({
        start: index,
        end: index + all.length,
      }));
    case "other":
      return [];
  }
}
