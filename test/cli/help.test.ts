import { expect, test } from "@jest/globals";
import { COMMAND_PATHS, helpExamplesOf, programFor, wordsOf } from "../support/help-examples.js";
import { runLot } from "../support/run-lot.js";

test.each(COMMAND_PATHS.map((path) => [["lot", ...path].join(" "), path]))(
  "the help of `%s` has examples, with only flags and arguments that exist",
  async (name, path) => {
    const examples = await helpExamplesOf(path);
    expect(examples.filter((line) => line.includes(name))).not.toEqual([]);
    for (const words of examples.map(wordsOf).filter((each) => !each.includes("--help"))) {
      const { program, command } = await programFor(words);
      let wasAccepted = false;
      command.action(() => void (wasAccepted = true));
      await program.parseAsync(words, { from: "user" });
      expect(wasAccepted).toBe(true);
    }
  },
);

test.each([
  [["co"], ["convert", "compile", "completion"]],
  [["lint", "--fi"], ["--fix"]],
  [
    ["lint", "--format", "git"],
    ["github", "gitlab"],
  ],
  [
    ["opcua", "file", ""],
    ["ls", "stat", "get", "put", "help"],
  ],
  [["opcua", "browse", "--dep"], ["--depth"]],
  [["lint", "lines/"], []],
])("Tab after %j offers %j, and leaves files to the shell", async (words, offered) => {
  const lines = (await runLot(["complete", "--", ...words])).stdout.trimEnd().split("\n");
  expect(lines.map((line) => line.split("\t")[0])).toEqual([...offered, ":0"]);
});

test.each(["bash", "zsh", "fish", "powershell"])("the script for %s asks lot", async (shell) => {
  expect(await runLot(["completion", shell])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("lot complete"),
  });
});
