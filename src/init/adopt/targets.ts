// Chooses the brokers to deploy to, and what goes to each, so that no simulator reaches a live one.
import { LotError } from "../../base/errors.js";
import { asCode, listed, someOf } from "../../base/text.js";
import { parseBrokerUrl } from "../../broker/connect/address.js";
import { fileMatcher } from "../../project/file-matcher.js";
import { nameMatcher } from "../../project/globs.js";
import type { Project } from "../../project/project.js";
import type { JsonEdit } from "../edit-json.js";
import type { Simulators } from "./proposals.js";
import { askForList, checked, type Answers, type Ask, type Check, type Choices } from "./questions.js";

export async function chooseTargets(
  project: Project,
  simulators: Simulators,
  answers: Answers,
  ask: Ask | undefined,
): Promise<Choices> {
  const suspects = someOf([...simulators.paths, ...simulators.names], 20);
  const risk =
    suspects && ` These look like simulators, and go to every broker until a target leaves them out: ${suspects}.`;
  const urls = answers.target ?? (ask ? await askForUrls(ask) : new Map<string, string[]>());
  const names = new Set([urls, answers.include, answers.skip].flatMap((byName) => [...(byName?.keys() ?? [])]));
  if (names.size === 0) {
    const flags = "Flags: --target NAME=URL, --include NAME=GLOB, --skip NAME=GLOB";
    return ask && !risk ? {} : { unasked: [`Which files go to which broker (\`targets\`)?${risk} ${flags}`] };
  }
  const [edits, guesses]: [JsonEdit[], string[]] = [[], []];
  for (const name of names) {
    const isNew = !Object.hasOwn(project.settings.targets, name);
    const url = checked("--target", urls.get(name), urlProblem)?.at(-1);
    if (url !== undefined) edits.push([["targets", name, "url"], url]);
    else if (isNew)
      throw new LotError("usage", `The target ${name} has no URL.`, { hint: `Add --target ${name}=URL.` });

    for (const { key, text, proposed, check } of limitsOf(project, simulators, name)) {
      let globs: readonly string[] | undefined = checked(`--${key}`, answers[key]?.get(name), check);
      if (!globs && !isNew) continue;
      if (!globs && ask && text !== undefined) globs = await askForList(ask, text, proposed, check);
      if (!globs && proposed.length > 0) {
        guesses.push(
          `Check \`${key}\` of the target ${name}, which keeps out what looks like a simulator: ${listed(asCode(proposed))}.`,
        );
      }
      globs ??= proposed;
      if (globs.length > 0 || !isNew) edits.push([["targets", name, key], globs.length > 0 ? globs : undefined]);
    }
  }
  return { edits, guesses };
}

/** A key of a target that limits what it gets. One with no `text` is not asked for. */
interface Limit {
  readonly key: "include" | "skip";
  readonly text?: string;
  readonly proposed: readonly string[];
  readonly check: Check<string>;
}

function limitsOf(project: Project, { paths, names }: Simulators, target: string): Limit[] {
  const files = project.files.map(({ path }) => path);
  const hint = paths.length > 0 ? "These look like simulators." : "Enter takes all.";
  return [
    {
      key: "include",
      text: `Which files go to ${target}? Give globs, with ! before what stays out. ${hint}`,
      proposed: paths.map((path) => `!${path}`),
      check: (glob) =>
        files.some(fileMatcher(project, [glob.replace(/^!/, "")])) ? undefined : `No file matches \`${glob}\`.`,
    },
    {
      key: "skip",
      text: names.length > 0 ? `Which definitions stay off ${target}? These look like simulators.` : undefined,
      proposed: names,
      check: (glob) => (project.entries.some(nameMatcher([glob])) ? undefined : `No definition matches \`${glob}\`.`),
    },
  ];
}

async function askForUrls(ask: Ask): Promise<Map<string, string[]>> {
  const urls = new Map<string, string[]>();
  for (;;) {
    const url = await ask({
      text: `What is the URL of ${urls.size === 0 ? "a" : "another"} broker to deploy to? Enter for none.`,
      problem: (answer) => (answer === "" ? undefined : urlProblem(answer)),
    });
    if (url === "") return urls;
    const name = await ask({
      text: "What is its name, for --target?",
      proposal: urls.has("live") ? undefined : "live",
      problem: (answer) => (answer === "" || urls.has(answer) ? "Give a name that no other target has." : undefined),
    });
    urls.set(name, [url]);
  }
}

function urlProblem(text: string): string | undefined {
  if (text.includes("@")) return "Leave the login out of the URL: a target has `username` and `passwordEnv` for it.";
  try {
    parseBrokerUrl(text, "");
    return undefined;
  } catch (error) {
    if (!(error instanceof LotError)) throw error;
    return `That is not the URL of a broker. ${error.hint ?? ""}`;
  }
}
