const INTRODUCTION = `# Lint rules

<!-- Written by \`npm run docs\` from the files under rules/. Edit those, not this. -->

\`lot rules <id>\` prints the same in a terminal. [Linting](lint.md) explains severities, fixes and suppressions, and
[Configuration](config.md) how to set a rule's severity and options.`;

/** docs/rules.md, from the `rules` of `lot rules --format json`. */
export function renderRulesPage(rules) {
  const groups = [...new Set(rules.map(({ group }) => group))].map((title) => ({
    title,
    members: rules.filter(({ group }) => group === title),
  }));
  const rows = groups.flatMap(({ title, members }) => [
    [`**${title}**`, "", "", ""],
    ...members.map(({ id, severity, fix = "", summary }) => [`[${id}](#${id})`, severity, fix, summary]),
  ]);
  const sections = groups.flatMap(({ title, members }) => [`## ${title}`, ...members.flatMap(blocksOf)]);
  return `${[INTRODUCTION, table(["Rule", "Default", "Fix", "Finds"], rows), ...sections].join("\n\n")}\n`;
}

function blocksOf({ id, severity, fix = "none", summary, why, options = {}, examples }) {
  const rows = Object.entries(options).map(([name, spec]) => [
    `\`${name}\``,
    `\`${JSON.stringify(spec.default)}\``,
    spec.description,
  ]);
  return [
    `### ${id}`,
    `${summary} Default: ${severity}. Fix: ${fix}.`,
    why,
    ...(rows.length > 0 ? [table(["Option", "Default", "Meaning"], rows)] : []),
    ...(examples ? exampleBlocksOf(examples) : []),
  ];
}

function exampleBlocksOf({ bad, badCharset, good, language = "lot", files = {} }) {
  const languageOf = (name) => ({ py: "python", md: "markdown", lot: "lot" })[name.split(".").at(-1)] ?? "json";
  return [
    ...Object.entries(files).flatMap(([name, text]) => [`Given \`${name}\`:`, fenced(text, languageOf(name))]),
    ...[badCharset ? `Bad, saved as ${badCharset}:` : "Bad:", fenced(bad, language), "Good:", fenced(good, language)],
  ];
}

function fenced(text, language) {
  const fence = text.includes("```") ? "````" : "```";
  return `${fence}${language}\n${text.trimEnd()}\n${fence}`;
}

function table(head, rows) {
  const line = (cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [head, head.map(() => "---"), ...rows].map(line).join("\n");
}
