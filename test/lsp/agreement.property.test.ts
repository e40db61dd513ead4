// After random edits, the server's diagnostics are those that `lot lint` gives for the same texts on disk.
import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { startEditor } from "../support/editor.js";
import { makeFolder, notebook } from "../support/folder.js";
import { runLot } from "../support/run-lot.js";
import { RUNS_ALL } from "../support/sample.js";
import { caller, PLANT } from "./plant.js";

const FILES = ["units.lot", "lines/filler.lot"];
const NOTEBOOK = "plant.lotnb";
const PIECES = ["", "x", " ", "\n", "\n    ", '"', "🏭", "{line}", "-- ", "/+", "ELSE", "DEFINE ", `\n${caller()}`];

const step = fc.record({
  action: fc.constantFrom("type", "type", "type", "type", "insert", "move", "delete"),
  target: fc.nat(),
  place: fc.nat(1000),
  length: fc.nat(12),
  piece: fc.constantFrom(...PIECES),
});

test("diagnostics equal those of lot lint", async () => {
  const editor = await startEditor(PLANT);
  for (const name of FILES) editor.open(name);
  const languages = new Map(
    editor.openNotebook(NOTEBOOK).map((uri, index) => [uri, JSON.parse(PLANT[NOTEBOOK])[index].language]),
  );

  function take({ action, target, place, length, piece }) {
    const cells = editor.cellsOf(NOTEBOOK);
    if (action === "insert")
      editor.insertCell(NOTEBOOK, target % cells.length, caller(`Added${length}`, "ScaleWeight"));
    else if (action === "move") editor.moveCell(NOTEBOOK, target % cells.length, place % cells.length);
    else if (action === "delete" && cells.length > 3) editor.deleteCell(NOTEBOOK, target % cells.length);
    else {
      const name = [...FILES, ...cells][target % (FILES.length + cells.length)];
      const characters = Array.from(editor.textOf(name));
      const offsetOf = (index) => characters.slice(0, index).join("").length;
      const start = place % (characters.length + 1);
      editor.edit(name, offsetOf(start), offsetOf(start + length), piece);
    }
  }

  let compared = 0;
  for (const steps of fc.sample(fc.array(step, { minLength: 1, maxLength: 4 }), {
    seed: 14,
    unbiased: true,
    numRuns: RUNS_ALL ? 60 : 12,
  })) {
    steps.forEach(take);
    // A cell that only moves gets no new version, so an empty edit marks the end of the steps.
    editor.edit(FILES[0], 0, 0, "");
    await editor.settled();

    const cells = editor.cellsOf(NOTEBOOK);
    const cwd = makeFolder({
      ...PLANT,
      ...Object.fromEntries(FILES.map((name) => [name, editor.textOf(name)])),
      [NOTEBOOK]: notebook(
        ...cells.map((uri) => ({ language: languages.get(uri) ?? "lot", value: editor.textOf(uri) })),
      ),
    });
    const { diagnostics } = JSON.parse((await runLot(["lint", "--all", "--format", "json"], { cwd })).stdout);
    const wanted = diagnostics.map(({ file, cell, line, column, endLine, endColumn, rule, severity, message, help }) =>
      [
        cell ? cells[cell - 1] : file,
        line,
        column,
        endLine,
        endColumn,
        rule,
        severity,
        help ? `${message} ${help}` : message,
      ].join(" "),
    );
    const shown = [...editor.published].flatMap(([name, published]) =>
      published.diagnostics.map(({ range: { start, end }, code, severity, message }) => {
        const place = [start.line, start.character, end.line, end.character].map((number) => number + 1);
        return [name, ...place, code, ["error", "warning", "info"][severity - 1], message].join(" ");
      }),
    );
    expect(shown.sort()).toEqual(wanted.sort());
    compared += wanted.length;
  }
  expect(compared).toBeGreaterThan(50);
});
