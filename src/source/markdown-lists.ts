import { markdownBlocksOf } from "./markdown.js";

export interface ListItem {
  /** Its first paragraph, with wrapped lines joined. */
  readonly text: string;
  readonly line: number;
  /** The headings that it lies under, and the bold words that open it or an item above it. */
  readonly under: readonly string[];
}

const BOLD_OPENING = /^[^\p{L}\p{N}*_]*(\*\*|__)(.+?)\1/u;

export function listItemsOf(markdown: string): ListItem[] {
  const items: ListItem[] = [];
  let headings: { tag: string; text: string }[] = [];
  let parents: { level: number; label: string }[] = [];
  const tokens = markdownBlocksOf(markdown);
  for (const [index, { type, content, level, map }] of tokens.entries()) {
    const opener = tokens[index - 1];
    if (type !== "inline" || !opener) continue;
    const text = content.replace(/\s*\n\s*/g, " ");
    if (tokens[index - 2]?.type === "list_item_open") {
      parents = [...parents.filter((each) => each.level < level), { level, label: BOLD_OPENING.exec(text)?.[2] ?? "" }];
      const under = [...headings.map((each) => each.text), ...parents.map(({ label }) => label)];
      items.push({ text, line: (map?.[0] ?? 0) + 1, under });
    } else if (opener.type === "heading_open") {
      headings = [...headings.filter(({ tag }) => tag < opener.tag), { tag: opener.tag, text }];
    }
  }
  return items;
}
