// A rename as a test: `«old→new»` marks each edit, `⚠` each line that cannot be followed, and `⛔` each that has the new name.
import { expect, test } from "@jest/globals";
import { editedFiles } from "../../src/project/cells.js";
import { planRename } from "../../src/project/rename/rename.js";
import { positionIn } from "../../src/source/diagnostic-at.js";
import { projectOfTexts } from "./project.js";
import { definition } from "./snippets.js";

type Texts = string | Record<string, string>;

export function testRenames(cases: Record<string, [command: string, texts: Texts]>): void {
  for (const [name, [command, given]] of Object.entries(cases)) {
    test(name, () => {
      const texts = typeof given === "string" ? { "a.lot": given } : given;
      const versionOf = (side: "$1" | "$2") =>
        Object.fromEntries(
          Object.entries(texts).map(([file, text]) => [
            file,
            text.replace(/«(.*?)→(.*?)»/g, side).replace(/ *[⚠⛔]/g, ""),
          ]),
        );
      const marked = (mark: string) =>
        Object.entries(texts)
          .flatMap(([file, text]) =>
            text.split("\n").flatMap((line, index) => (line.includes(mark) ? `${file}:${index + 1}` : [])),
          )
          .sort();
      const placesOf = (obstacles) =>
        obstacles.map(({ cell, span }) => `${cell.source.name}:${positionIn(cell, span.start).line}`).sort();

      const project = projectOfTexts(versionOf("$1"));
      const [kind, from, to, action] = command.split(" ");
      const { edits, unfollowed, taken } = planRename(project, { kind, from, to, action });
      expect({ unfollowed: placesOf(unfollowed), taken: placesOf(taken) }).toEqual({
        unfollowed: marked("⚠"),
        taken: marked("⛔"),
      });
      if (unfollowed.length + taken.length > 0) return;
      expect(project.cells.flatMap(({ parsed }) => parsed.errors)).toEqual([]);
      const changed = Object.fromEntries(editedFiles(edits).map(({ name, text }) => [name, text]));
      expect({ ...versionOf("$1"), ...changed }).toEqual(versionOf("$2"));
    });
  }
}

/** An action with one trigger. */
export function on(name: string, filter: string, ...body: string[]): string {
  return definition(
    `DEFINE ACTION ${name}\nON TOPIC "${filter}" DO`,
    ...(body.length > 0 ? body : ['KEEP TOPIC "state/seen" WITH 1']),
  );
}

export function sender(name: string, ...body: string[]): string {
  return definition(`DEFINE ACTION ${name}\nON START DO`, ...body);
}

export function scenario(...steps: string[]): string {
  return `tests:\n  - name: works\n    steps:\n${steps.map((step) => `      - ${step}\n`).join("")}`;
}
