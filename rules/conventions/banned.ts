import { textAt } from "../../src/base/span.js";
import { routeTypeNamed } from "../../src/project/routes/route-types.js";
import { mustMatch, patternOfText } from "../../src/project/topics/pattern.js";
import { topicUsesOf } from "../../src/project/topics/topic-uses.js";
import { tokensOf } from "../../src/syntax/scan/scanner.js";
import type { Definition } from "../../src/syntax/tree/tree.js";
import { defineRule, type Finding, type OptionSpec } from "../define-rule.js";
import { heartbeat } from "../examples.js";
import { judged } from "../queries/nodes.js";

/** What is forbidden, each with the team's message. */
type Bans = Readonly<Record<string, string>>;

export default defineRule<{ routeTypes: Bans; topics: Bans; keywords: Bans }>({
  id: "banned",
  severity: "off",
  summary: "A definition uses a route type, a topic or a keyword that the team forbids.",
  why: "Some limits are a plant's own, such as no mail from the line or no writes to a retired topic. Each option maps what is forbidden to the message to show.",
  options: {
    routeTypes: bansOf("Route types; an alias counts as its type.", /^[A-Z][A-Z0-9_]*$/, "EMAIL"),
    topics: bansOf(
      "Topic filters. A read or a write that certainly falls under one is reported.",
      /^(?!$)(?:(?:\+|[^+#/]*)\/)*(?:[+#]|[^+#/]*)$/,
      "legacy/#",
    ),
    keywords: bansOf(
      "Keywords or setting keys, alone or several in a row. Strings and comments do not count.",
      /^[A-Z][A-Z0-9_]*(?: [A-Z][A-Z0-9_]*)*$/,
      "CALL PYTHON",
    ),
  },
  examples: {
    bad: heartbeat({ topic: "legacy/heartbeat" }),
    good: heartbeat({ topic: "system/heartbeat" }),
    files: {
      "lot.config.json": '{ "rules": { "banned": ["error", { "topics": { "legacy/#": "Use system/ instead." } }] } }',
    },
  },
  check({ cell, definitions, options, project, report }) {
    const types = new Map(Object.entries(options.routeTypes).map(([type, help]) => [canonicalType(type), help]));
    const topics = Object.entries(options.topics).map(([text, help]) => ({ text, filter: patternOfText(text), help }));
    for (const definition of judged(definitions)) {
      if (definition.kind === "route" && types.has(canonicalType(definition.type.text))) {
        const { span, text } = definition.type;
        report({ span, message: `Routes of type \`${text}\` are banned here.`, help: types.get(canonicalType(text)) });
      }
      for (const { pattern, span } of topicUsesOf(project, definition)) {
        const ban = topics.find(({ filter }) => pattern.length > 0 && mustMatch(pattern, filter));
        if (ban) report({ span, message: `Topics that match \`${ban.text}\` are banned here.`, help: ban.help });
      }
      keywordFindings(definition, cell.text, options.keywords).forEach(report);
    }
  },
});

function bansOf(description: string, key: RegExp, example: string): OptionSpec<Bans> {
  return {
    default: {},
    description: `${description} For example \`{ "${example}": "the message" }\`.`,
    problem(value) {
      for (const [name, text] of Object.entries(value as Record<string, unknown>)) {
        if (!key.test(name)) return `\`${name}\` is not spelled like \`${example}\``;
        if (typeof text !== "string" || text === "") return `\`${name}\` needs the message to show, as text`;
      }
      return undefined;
    },
  };
}

function canonicalType(name: string): string {
  return routeTypeNamed(name)?.name ?? name;
}

function keywordFindings({ span }: Definition, text: string, bans: Bans): Finding[] {
  const source = textAt(text, span);
  return Object.entries(bans).flatMap(([phrase, help]) => {
    const words = phrase.split(" ");
    if (!words.every((word) => source.includes(word))) return [];
    const tokens = tokensOf(source);
    return tokens.flatMap((first, index) => {
      if (!words.every((word, offset) => tokens[index + offset]?.text === word)) return [];
      const last = tokens[index + words.length - 1] ?? first;
      const place = { start: span.start + first.start, end: span.start + last.end };
      return { span: place, message: `\`${phrase}\` is banned here.`, help };
    });
  });
}
