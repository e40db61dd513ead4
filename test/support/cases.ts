// Reads fixtures/cases/*.cases. A case is a header and the LoT up to the next one; its expectations are model-labelled.
//   === accept NAME                  no syntax error
//   === reject NAME line=N           the first syntax error is on line N
//   === flags NAME rule=ID line=N    no syntax error, and rule ID reports line N
//   === quiet NAME rule=ID           no syntax error, and rule ID reports nothing
//   === caught NAME line=N           an error or a warning on line N, from any rule but those on style
//   === clean NAME                   no error or warning, but those on style
// A header may add `broker=VERSION`, which gives the case a config with that `brokerVersion`.
import { readdirSync, readFileSync } from "node:fs";

export interface Case {
  id: string;
  kind: string;
  rule?: string;
  broker?: string;
  line: number;
  source: string;
}

const FOLDER = new URL("../../fixtures/cases/", import.meta.url);

export const CASES: Case[] = readdirSync(FOLDER)
  .filter((name) => name.endsWith(".cases"))
  .flatMap((file) =>
    readFileSync(new URL(file, FOLDER), "utf8")
      .split(/^=== /m)
      .slice(1)
      .map((block) => {
        const [header, ...lines] = block.split("\n");
        const [kind, name, ...settings] = header.trim().split(/\s+/);
        const { rule, line, broker } = Object.fromEntries(settings.map((pair) => pair.split("=")));
        const source = `${lines.join("\n").replace(/\n+$/, "")}\n`;
        return { id: `${file.replace(".cases", "")}/${name}`, kind, rule, broker, line: Number(line), source };
      }),
  );
