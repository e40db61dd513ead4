// The flags that stand for a scenario's `given`, `env` and `stubs`.
import { InvalidArgumentError, Option } from "commander";
import { groupBy } from "../base/group-by.js";
import type { Setup } from "../scenario/file/scenario.js";

type Pairs = readonly (readonly [name: string, value: string])[];

export interface SetupFlags {
  readonly given?: Pairs;
  readonly env?: Pairs;
  readonly stub?: Pairs;
}

export function givenOption(): Option {
  return pairOption("--given <topic=value>", "a value that the topic holds before anything runs");
}

export function envOption(): Option {
  return pairOption("--env <name=value>", "set a variable for GET ENV");
}

export function stubOption(): Option {
  return pairOption(
    "--stub <name=value>",
    "the answer of a Script.function, Route.Event or tool; several are given in turn",
  );
}

export function setupOf({ given = [], env = [], stub = [] }: SetupFlags): Setup & { env: Record<string, string> } {
  const answers = [...groupBy(stub, ([name]) => name)];
  const [single, several] = [
    answers.filter(([, each]) => each.length === 1),
    answers.filter(([, each]) => each.length > 1),
  ];
  return {
    given: Object.fromEntries(given),
    env: Object.fromEntries(env),
    stubs: Object.fromEntries(single.map(([, [pair]]) => pair)),
    sequences: Object.fromEntries(several.map(([name, pairs]) => [name, pairs.map(([, value]) => value)])),
  };
}

function pairOption(flags: string, description: string): Option {
  return new Option(flags, `${description} (repeatable)`).argParser((text, earlier: Pairs | undefined): Pairs => {
    const [, name, value = ""] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
    if (name === undefined) throw new InvalidArgumentError(`Write it as ${/<(.*)>/.exec(flags)?.[1] ?? ""}.`);
    return [...(earlier ?? []), [name, value]];
  });
}
