/** The TextMate grammar that colours LoT in VS Code. `keywords` are those of lot.ohm. */
export function textMateGrammarOf(keywords) {
  const placeholder = { name: "variable.parameter.lot", match: String.raw`\{\{\s*\w+\s*\}\}` };
  return {
    scopeName: "source.lot",
    patterns: [
      { name: "comment.line.lot", match: "(?:--|//).*" },
      { name: "comment.block.lot", begin: String.raw`/\*`, end: String.raw`\*/` },
      {
        name: "string.quoted.double.lot",
        begin: '"',
        // A setting's string may span lines. One that is never closed must not colour the next definition.
        end: String.raw`"|^(?=DEFINE\b)`,
        patterns: [{ name: "constant.character.escape.lot", match: String.raw`\\.` }, placeholder],
      },
      { name: "string.quoted.single.lot", match: String.raw`\B'[^']*'` },
      placeholder,
      { name: "variable.other.lot", match: String.raw`\{[A-Za-z_][\w.]*\}` },
      {
        match: String.raw`^(DEFINE)\s+(\w+(?:\s+TEMPLATE\b)?)(?:\s+(\w+(?:-\w+)*))?`,
        captures: {
          1: { name: "keyword.control.lot" },
          2: { name: "storage.type.lot" },
          3: { name: "entity.name.function.lot" },
        },
      },
      { name: "keyword.control.lot", match: String.raw`\b(?:${keywords.join("|")})\b` },
      { name: "constant.language.lot", match: String.raw`\b(?i:true|false)\b` },
      { name: "constant.numeric.lot", match: String.raw`\b\d+(?:\.\d+)?\b` },
      // Route types, blocks, keys and units.
      { name: "support.type.lot", match: String.raw`\b[A-Z][A-Z\d_]+\b` },
      { name: "keyword.operator.lot", match: "[-+*/%<>=!]" },
    ],
  };
}
