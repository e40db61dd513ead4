const INTRODUCTION = `# The language

<!-- Written by \`npm run docs\` from src/language/reference and schemas/routes. Edit those, not this. -->

LoT as the vendor's manual and references describe it, with what users have reported of real brokers. Unless a note says otherwise, it is broker 2.22.
\`lot explain <term>\` prints one entry with its example, and also explains each setting of a route.`;

/** docs/language.md, from the `entries` of `lot explain --format json`. An example that several terms share stands once. */
export function renderLanguagePage(all) {
  const entries = all.filter(({ kind, summary }) => kind !== "rule" && !summary.startsWith("Another "));
  const sections = [...new Set(entries.map(({ group }) => group))].flatMap((group) => {
    const members = entries.filter((entry) => entry.group === group);
    const examples = [...new Set(members.map(({ example }) => example))];
    return [
      `## ${group}`,
      ...examples.flatMap((example) =>
        blocksOf(
          members.filter((entry) => entry.example === example),
          all,
        ),
      ),
    ];
  });
  return `${[INTRODUCTION, ...sections].join("\n\n")}\n`;
}

function blocksOf(entries, all) {
  const paragraphs = entries.map(({ term, summary, notes }) => {
    const synonyms = all.filter((other) => new RegExp(`^Another \\w+ of \`${term}\``).test(other.summary));
    const also = synonyms.map((other) => ` (also \`${other.term}\`)`).join("");
    return `**\`${term}\`**${also}: ${[summary, ...notes].join(" ")}`;
  });
  return [...paragraphs, `\`\`\`lot\n${entries[0].example}\n\`\`\``];
}
