// `-o` for a command that prints its result. Windows PowerShell's `>` decodes output in the console's code page, and
// saves it as UTF-16.
import { Chalk } from "chalk";
import { Option, type Command } from "commander";
import { printable, renderJson } from "../base/text.js";
import { isRecord, jsonOrNothing } from "../source/data/json-text.js";
import { displayPath } from "../workspace/display-path.js";
import { compareWithFile, wouldOverwrite, writeAtomically } from "../workspace/write-file.js";
import type { CommandModule } from "./define-command.js";
import { asLines, type Terminal } from "./terminal.js";

interface Flags {
  readonly output?: string;
  readonly force?: boolean;
}

/** The same command with `-o`, which takes all that it would print to standard output. */
export function withOutputFile(module: CommandModule): CommandModule<unknown[], Flags> {
  return {
    examples: module.examples,
    configure: (command) => addOutputOptions(module.configure(command)),
    async run(args, flags, terminal) {
      const { output = "-", force = false } = flags;
      if (output === "-") return module.run(args, flags, terminal);
      const parts: Uint8Array[] = [];
      const code = await module.run(args, flags, printingTo(parts, terminal));
      if (parts.length === 0) return code;
      saveResult(output, Buffer.concat(parts), force);
      terminal.note(printable(`Wrote ${displayPath(output)}.`));
      return code;
    },
  };
}

function addOutputOptions(command: Command): Command {
  const add = (option: Option): Command => command.addOption(option.helpGroup("Options:"));
  add(new Option("-o, --output <file>", "write the result here, not to standard output").conflicts("watch"));
  return command.options.some(({ long }) => long === "--force")
    ? command
    : add(new Option("--force", "overwrite that file, whatever it holds"));
}

function printingTo(parts: Uint8Array[], terminal: Terminal): Terminal {
  const write: Terminal["write"] = (data) => void parts.push(Buffer.from(data));
  const print = (text: string): void => {
    write(asLines(text));
  };
  const printJson = (document: unknown): void => {
    print(renderJson(document));
  };
  return { ...terminal, write, print, printJson, style: new Chalk({ level: 0 }) };
}

/** Replaces an earlier report of the same kind, but other content only with `force`. */
function saveResult(path: string, bytes: Buffer, force: boolean): void {
  const text = bytes.toString();
  const { state, old } = compareWithFile(path, text);
  const kind = old && reportKindOf(old.text);
  if (state === "different" && !force && (kind === undefined || kind !== reportKindOf(text)))
    throw wouldOverwrite(path);
  writeAtomically(path, bytes);
}

/** What all reports of one kind share: JUnit's root element, GitLab's fingerprints, SARIF's schema, or JSON's first key. */
function reportKindOf(text: string): string | undefined {
  const json = jsonOrNothing(text);
  if (Array.isArray(json)) return json.every((each) => isRecord(each) && "fingerprint" in each) ? "gitlab" : undefined;
  if (isRecord(json)) return typeof json.$schema === "string" ? json.$schema : Object.keys(json)[0];
  return /^<\?xml.*\s*(<testsuites name="lot\b)/.exec(text)?.[1];
}
