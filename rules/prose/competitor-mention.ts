import { defineRule } from "../define-rule.js";
import { proseOf } from "../queries/words/prose.js";

export default defineRule<{ names: readonly string[] }>({
  id: "competitor-mention",
  severity: "off",
  summary: "Prose names another MQTT broker.",
  why: "The vendor's conventions ask for no such mention. The rule becomes a warning if AGENTS.md says the same.",
  options: {
    names: {
      default: ["Mosquitto", "HiveMQ", "EMQX", "VerneMQ", "NanoMQ"],
      description: "The names to report, in any letter case.",
    },
  },
  examples: {
    language: "markdown",
    bad: "The bridge forwards alerts to Mosquitto.",
    good: "The bridge forwards alerts to the head office's broker.",
  },
  check({ cell, options, report }) {
    if (cell.language !== "markdown") return;
    const names = options.names
      .filter((name) => name !== "")
      .map((name) => name.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
    if (names.length === 0 || proseOf(cell) === "") return;
    const pattern = new RegExp(`(?<![\\p{L}\\d]_?)(?:${names.join("|")})(?!_?[\\p{L}\\d])`, "giu");
    for (const { 0: name, index } of proseOf(cell).matchAll(pattern)) {
      report({
        span: { start: index, end: index + name.length },
        message: `This project's prose does not name \`${name}\`.`,
        help: 'Describe its role instead, as in "the upstream broker".',
      });
    }
  },
});
