// Chooses the settings that fit a config to existing LoT. It writes nothing.
import { asCode } from "../../base/text.js";
import { isTopicFilter } from "../../base/topic-filter.js";
import type { Project } from "../../project/project.js";
import { BROKER_VERSION_HINT, isBrokerVersion } from "../../workspace/config.js";
import { externalTopicsIn, simulatorsIn, type Simulators } from "./proposals.js";
import { askForList, checked, type Answers, type Ask, type Check, type Choices } from "./questions.js";
import { chooseTargets } from "./targets.js";

/** With no `ask`, nobody is there to answer. */
export async function adopt(project: Project, answers: Answers, ask: Ask | undefined): Promise<Required<Choices>> {
  const simulators = simulatorsIn(project);
  const parts = [
    await chooseVersion(answers, ask),
    await chooseExternalTopics(project, simulators, answers, ask),
    await chooseTargets(project, simulators, answers, ask),
  ];
  return {
    edits: parts.flatMap(({ edits = [] }) => edits),
    unasked: parts.flatMap(({ unasked = [] }) => unasked),
    guesses: parts.flatMap(({ guesses = [] }) => guesses),
  };
}

async function chooseVersion({ brokerVersion }: Answers, ask: Ask | undefined): Promise<Choices> {
  const text = "Which version does the broker run (`brokerVersion`)? `lot status` shows it.";
  const problem: Check<string> = (answer) =>
    answer === "" || isBrokerVersion(answer) ? undefined : BROKER_VERSION_HINT;
  checked("--broker-version", [brokerVersion ?? ""], problem);
  const version = brokerVersion ?? (await ask?.({ text: `${text} Enter leaves it open.`, problem }));
  if (version === undefined) return { unasked: [`${text} Flag: --broker-version VERSION`] };
  return { edits: version === "" ? [] : [[["brokerVersion"], version]] };
}

async function chooseExternalTopics(
  project: Project,
  simulators: Simulators,
  { externalTopic, yes }: Answers,
  ask: Ask | undefined,
): Promise<Choices> {
  const text = "Do devices or other clients own these topics, which the project only reads (`externalTopics`)?";
  const check: Check<string> = (filter) => (isTopicFilter(filter) ? undefined : `\`${filter}\` is not a topic filter.`);
  let filters: readonly string[] =
    checked("--external-topic", externalTopic, check) ?? externalTopicsIn(project, simulators);
  if (!externalTopic && !yes && filters.length > 0) {
    if (!ask) return { unasked: [`${text} ${asCode(filters).join(", ")}. Flags: --yes, or --external-topic FILTER`] };
    filters = await askForList(ask, text, filters, check);
  }
  const all = [...new Set([...project.settings.externalTopics, ...filters])];
  return { edits: filters.length > 0 ? [[["externalTopics"], all]] : [] };
}
