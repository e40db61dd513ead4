// The mistakes in a scenario that its schema cannot see. Most would let a test pass that checks nothing.
import type { Diagnostic } from "../../base/diagnostic.js";
import { keyOf } from "../../base/kinds.js";
import { closestWord } from "../../base/near-miss.js";
import { isTopicFilter } from "../../base/topic-filter.js";
import { builtInRuleFor } from "../../language/access/built-in-rules.js";
import { PAYLOAD_SCOPE, SCOPES, TOPIC_SCOPES } from "../../language/access/scopes.js";
import { fileMatcher } from "../../project/file-matcher.js";
import { definitionsOf, resolveDefinition } from "../../project/lookup.js";
import type { Project } from "../../project/project.js";
import { tagsOf } from "../../project/routes/tags.js";
import { argumentFault } from "../../runtime/compile/statements/action.js";
import { topicFault } from "../../runtime/topics.js";
import { memberAt } from "../../runtime/values/json.js";
import { isRecord } from "../../source/data/json-text.js";
import type { YamlPath } from "../../source/data/yaml-file.js";
import { requestWantedBy } from "../run/expectations.js";
import { atKey, diagnosticsOf, MISTAKE, under, type ScenarioFinding } from "./findings.js";
import {
  leftOutOf,
  type Expectations,
  type LeftOut,
  type ScenarioFile,
  type Setup,
  type ScenarioStep,
} from "./scenario.js";
import { stubTargetsOf } from "./stub-targets.js";

export function checkScenario({ yaml, shared, tests }: ScenarioFile, project: Project): Diagnostic[] {
  const inTests = tests.flatMap((test) => {
    const isLeftOut = leftOutOf(shared, test);
    const inSteps = test.steps.flatMap((step, at) =>
      under(["steps", at, step.kind], [...inStep(step, project), ...ifLeftOut(step, isLeftOut)]),
    );
    return under(["tests", test.index], [...inSetup(test, project), ...inSteps]);
  });
  return diagnosticsOf([...inSetup(shared, project), ...inTests], yaml, MISTAKE);
}

/** Each glob under `files` must name something. */
export function checkFiles({ yaml, shared }: ScenarioFile, { root, aliases, files }: Project): Diagnostic[] {
  const help = "Write it from the project's folder, with `/`.";
  const mistakes = (shared.files ?? []).flatMap((glob, index) => {
    const isNamed = fileMatcher({ root, aliases, files }, [glob.replace(/^!/, "")]);
    if (files.some(({ path }) => isNamed(path))) return [];
    return { at: ["files", index], message: `No file of the project matches \`${glob}\`.`, help };
  });
  return diagnosticsOf(mistakes, yaml, MISTAKE);
}

export function inSetup(
  { start, given = {}, stubs = {}, sequences = {}, failing = {}, without = [] }: Setup,
  project: Project,
): ScenarioFinding[] {
  const definitions = project.entries.flatMap((entry) => [entry.name, keyOf(entry)]);
  const day = start?.slice(0, 10);
  const isRealStart =
    start === undefined ||
    (!Number.isNaN(Date.parse(start)) && new Date(day ?? "").toISOString().startsWith(day ?? ""));
  return [
    ...(isRealStart ? [] : [{ at: ["start"], message: "There is no such date or time." }]),
    ...under(
      ["given"],
      Object.keys(given).flatMap((topic) => atKey(topic, inTopic(topic, []))),
    ),
    ...inStubs(stubs, ["stubs"], project),
    ...inStubs(sequences, ["sequences"], project),
    ...inStubs(failing, ["failing"], project),
    ...without.flatMap((name, index) =>
      unlessKnown(name, definitions, "The project has no definition", ["without", index]),
    ),
  ];
}

function inStubs(stubs: object, at: YamlPath, project: Project): ScenarioFinding[] {
  const keys = stubTargetsOf(project).map(({ key }) => key);
  return under(
    at,
    Object.keys(stubs).flatMap((key) => atKey(key, unlessKnown(key, keys, "Nothing in the project calls", []))),
  );
}

function inStep(step: ScenarioStep, project: Project): ScenarioFinding[] {
  switch (step.kind) {
    case "publish":
      return inTopic(step.body.topic, ["topic"]);
    case "subscribe":
    case "expect":
    case "expectNone":
      return inFilter(step.body.topic);
    case "expectValue": {
      const { topic, payload, contains, empty } = step.body;
      const isBare = payload === undefined && contains === undefined && empty === undefined;
      if (empty === true && (payload ?? contains) !== undefined) {
        return [
          {
            at: ["empty"],
            message: "A topic cannot be empty and hold a value.",
            help: 'For empty text, write `payload: ""`.',
          },
        ];
      }
      return isBare
        ? [{ at: [], message: "`expectValue` needs `payload`, `contains` or `empty`." }]
        : inTopic(topic, ["topic"]);
    }
    case "expectEnv":
    case "expectSecret": {
      const { value, contains, empty } = step.body;
      const isClear = empty === true ? (value ?? contains) === undefined : (value ?? contains ?? empty) !== undefined;
      return isClear
        ? []
        : [{ at: [], message: `\`${step.kind}\` needs \`value\` or \`contains\`, or else \`empty\`.` }];
    }
    case "expectAccess":
      return inAccess(step.body, project);
    case "expectError": {
      const names = project.entries.map(({ name }) => name);
      return step.body.in === undefined
        ? []
        : unlessKnown(step.body.in, names, "The project has no definition", ["in"]);
    }
    case "stub":
      return inStubs(step.body, [], project);
    case "reading": {
      const route = resolveDefinition(project, "route", step.body.route);
      if (!route) return unlessKnown(step.body.route, namesOf(project, "route"), "The project has no route", ["route"]);
      return unlessKnown(
        step.body.tag,
        tagsOf(route).map(({ name }) => name),
        "The route has no tag",
        ["tag"],
      );
    }
    case "call": {
      const { action: name, with: inputs = {}, returns = {} } = step.body;
      const action = resolveDefinition(project, "action", name);
      if (!action) return unlessKnown(name, namesOf(project, "action"), "The project has no action", ["action"]);
      const [message, outputs] = [argumentFault(action, Object.keys(inputs)), action.outputs.map(({ text }) => text)];
      if (message !== undefined) return [{ at: ["with"], message }];
      return Object.keys(returns).flatMap((key) =>
        unlessKnown(key, outputs, "The action has no output", ["returns", key]),
      );
    }
    case "expectQuery":
    case "expectWrite":
    case "expectRow":
    case "expectForward":
    case "expectCall": {
      const { kinds, owner, name } = requestWantedBy(step);
      const keys = stubTargetsOf(project).flatMap((target) =>
        target.kinds.some((kind) => kinds.includes(kind)) ? target.key : [],
      );
      const lead = `The project has nothing for \`${step.kind}\` to see by the name`;
      if (name !== undefined) return unlessKnown(`${owner}.${name}`, keys, lead, []);
      return unlessKnown(
        owner,
        keys.map((key) => key.split(".")[0] ?? ""),
        lead,
        [],
      );
    }
    default:
      return [];
  }
}

function ifLeftOut({ kind: step, body }: ScenarioStep, isLeftOut: LeftOut): ScenarioFinding[] {
  return (["route", "action"] as const).flatMap((kind) => {
    const name = step !== "stub" && isRecord(body) ? memberAt(body, [kind]) : undefined;
    if (typeof name !== "string" || !isLeftOut(kind, name)) return [];
    return [{ at: [kind], message: `\`without\` leaves \`${name}\` out of this test.` }];
  });
}

function inAccess({ operation, topic }: Expectations["expectAccess"], project: Project): ScenarioFinding[] {
  const scopes = definitionsOf(project, "rule").map(({ definition }) => definition.scope.text);
  const known = [...SCOPES.filter((scope) => builtInRuleFor(scope)), ...scopes].filter(
    (scope) => scope !== PAYLOAD_SCOPE,
  );
  if (!known.includes(operation))
    return unlessKnown(operation, known, "No access rule decides the operation", ["operation"]);
  if (topic !== undefined && operation.startsWith("Publish")) return inTopic(topic, ["topic"]);
  if (TOPIC_SCOPES.includes(operation) === (topic !== undefined)) return topic === undefined ? [] : inFilter(topic);
  return [
    { at: ["operation"], message: `\`${operation}\` ${topic === undefined ? "needs a" : "takes no"} \`topic\`.` },
  ];
}

function inTopic(topic: string, at: YamlPath): ScenarioFinding[] {
  const fault = topicFault(topic);
  return fault === undefined ? [] : [{ at, message: `This must be one topic, but ${fault}.` }];
}

function inFilter(filter: string): ScenarioFinding[] {
  const help = "`+` and `#` each stand for a whole level, and `#` comes last.";
  return isTopicFilter(filter) ? [] : [{ at: ["topic"], message: "No topic can match this filter.", help }];
}

function namesOf(project: Project, kind: "route" | "action"): string[] {
  return definitionsOf(project, kind).map(({ entry }) => entry.name);
}

function unlessKnown(name: string, known: readonly string[], lead: string, at: YamlPath): ScenarioFinding[] {
  if (known.includes(name)) return [];
  const near = closestWord(name, known);
  return [{ at, message: `${lead} \`${name}\`.`, help: near && `Did you mean \`${near}\`?` }];
}
