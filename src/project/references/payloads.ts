// Which model's fields a topic or a value carries, as far as the source shows it.
import { shifted } from "../../base/span.js";
import { topicFilterOf } from "../../language/access/scopes.js";
import { eventNameOf } from "../../language/references.js";
import { variablesOf, type VariableWrite } from "../../language/variables.js";
import { nameInString } from "../../syntax/tree/names.js";
import type {
  Action,
  Block,
  Definition,
  Expression,
  ExpressionOf,
  Field,
  Model,
  Name,
  Route,
} from "../../syntax/tree/tree.js";
import { expressionsUnder, treeOf, unreadWordsIn, withoutBrackets } from "../../syntax/tree/walk.js";
import { entriesNamed, resolveDefinition } from "../lookup.js";
import { allFieldsOf } from "../model-fields.js";
import type { Project } from "../project.js";
import { patternOfText, type TopicPattern } from "../topics/pattern.js";
import { isExternalTopic, topicIndexOf, type IndexedUse } from "../topics/topic-index.js";
import { allTopicUsesOf } from "../topics/topic-uses.js";
import { statementsNaming } from "./names.js";

export interface TracedPayload {
  readonly shapes: readonly PayloadShape[];
  /** Whether the project also puts JSON there that no model describes, or knows that others do. */
  readonly hasOthers: boolean;
  /** Whether some of it comes a way that cannot be followed, as from Python or a computed topic. */
  readonly isUntraced: boolean;
}

/** The JSON of a model, or of an object within it. */
export interface PayloadShape {
  readonly model: Model;
  readonly fields: readonly Field[];
}

const NOTHING: TracedPayload = { shapes: [], hasOthers: false, isUntraced: false };
const OTHER: TracedPayload = { ...NOTHING, hasOthers: true };
export const UNTRACED: TracedPayload = { ...NOTHING, isUntraced: true };

/** How many topics, variables and calls one value is followed through. */
const MOST_STEPS = 500;

export function payloadOfModel(project: Project, name: string): TracedPayload {
  const models = entriesNamed(project, "model", name).map(({ definition }) => treeOf(definition));
  const shapes = models.flatMap((model) =>
    model?.kind === "model" ? { model, fields: allFieldsOf(project, model).fields } : [],
  );
  return { ...NOTHING, shapes };
}

/** What the member `key` of a payload holds. */
export function payloadUnder(project: Project, payload: TracedPayload, key: string): TracedPayload {
  const inner = payload.shapes.flatMap(({ model, fields }) =>
    fields.filter(({ name }) => name.text === key).map((field) => payloadOfField(project, model, field)),
  );
  return unionOfPayloads([{ ...payload, shapes: [] }, ...inner]);
}

function payloadOfField(project: Project, model: Model, field: Field): TracedPayload {
  if (field.model) return payloadOfModel(project, field.model.text);
  if (field.children.length > 0) return { ...NOTHING, shapes: [{ model, fields: field.children }] };
  // An object with no fields of its own holds whatever it is given.
  return field.type === "OBJECT" || field.type === "ARRAY" ? UNTRACED : NOTHING;
}

export function payloadOnTopic(project: Project, pattern: TopicPattern): TracedPayload {
  return tracerIn(project).onTopic(pattern);
}

export function payloadOfValue(project: Project, definition: Definition, value: Expression): TracedPayload {
  return tracerIn(project).ofValue(definition, value);
}

/** What a route's event gets: from its `SOURCE_TOPIC`, and from each `TRIGGER` that may name it. */
export function payloadOfEvent(project: Project, route: Route, event: Block): TracedPayload {
  const heard = allTopicUsesOf(project, route).filter(({ block, role }) => block === event && role === "listen");
  const sent = statementsNaming(project, route, "trigger-route")
    .filter(({ statement }) => [undefined, event.name?.text].includes(eventNameOf(statement)?.text))
    .map(({ caller, statement }) => payloadOfValue(project, caller, statement.data));
  return unionOfPayloads([...heard.map(({ pattern }) => payloadOnTopic(project, pattern)), ...sent]);
}

/** The keys that a `GET JSON` path or the members after a value spell, without array indexes. Undefined if they are computed. */
export function keysOf(read: ExpressionOf<"get-json" | "access">): Name[] | undefined {
  if (read.kind === "access") {
    return read.suffixes.flatMap((suffix) => {
      if (suffix.kind === "member") return suffix.args ? [] : suffix.name;
      return suffix.index.kind === "string" ? nameInString(suffix.index) : [];
    });
  }
  const path = withoutBrackets(read.path);
  return path.kind === "string" ? keysIn(nameInString(path)) : undefined;
}

export function keysIn({ text, span }: Name): Name[] {
  return Array.from(text.matchAll(/[^.[\]]+/g), ({ 0: key, index }) => ({
    text: key,
    span: shifted({ start: index, end: index + key.length }, span.start),
  })).filter((key) => !/^(?:\d+|\$)$/.test(key.text));
}

/** It takes each step once, so a loop in the project ends. */
function tracerIn(project: Project): {
  onTopic: (pattern: TopicPattern) => TracedPayload;
  ofValue: (definition: Definition, value: Expression) => TracedPayload;
} {
  const taken = new Set<object>();
  const once = (step: object, trace: () => TracedPayload): TracedPayload => {
    if (taken.has(step)) return NOTHING;
    return taken.add(step).size > MOST_STEPS ? UNTRACED : trace();
  };

  function onTopic(pattern: TopicPattern): TracedPayload {
    if (pattern.length === 0) return UNTRACED;
    const writes = topicIndexOf(project).writes.overlapping(pattern).flat();
    return unionOfPayloads([isExternalTopic(project, pattern) ? OTHER : NOTHING, ...writes.map(ofWrite)]);
  }

  function ofWrite({ entry, use: { via, statement, field } }: IndexedUse): TracedPayload {
    const writer = treeOf(entry.definition);
    if (writer && (statement?.kind === "publish-topic" || statement?.kind === "keep-topic"))
      return ofValue(writer, statement.value);
    if (statement?.kind !== "send-model" && via !== "model-topic" && via !== "model-field") return OTHER;
    const whole = payloadOfModel(project, statement?.kind === "send-model" ? statement.model.text : entry.name);
    if (via !== "model-field") return whole.shapes.length > 0 ? whole : UNTRACED;
    return field && (field.model ?? field.children[0]) ? payloadUnder(project, whole, field.name.text) : NOTHING;
  }

  function ofValue(definition: Definition, value: Expression): TracedPayload {
    const uses = allTopicUsesOf(project, definition);
    switch (value.kind) {
      case "group":
        return ofValue(definition, value.inner);
      case "cast":
      case "trim":
        return ofValue(definition, value.operand);
      case "conditional":
        return unionOfPayloads(
          [...value.branches.map((branch) => branch.value), ...(value.otherwise ? [value.otherwise] : [])].map((each) =>
            ofValue(definition, each),
          ),
        );
      case "payload": {
        const heard = uses.filter(({ trigger, field }) => trigger ?? field?.isTrigger).map(({ pattern }) => pattern);
        if (definition.kind === "rule") heard.push(patternOfText(topicFilterOf(definition)));
        return heard.length > 0 ? once(value, () => unionOfPayloads(heard.map(onTopic))) : UNTRACED;
      }
      case "get-topic":
      case "bound-topic":
      case "collection":
        return once(value, () => onTopic(uses.find(({ span }) => span === value.topic.span)?.pattern ?? []));
      case "get-model":
        return payloadOfModel(project, value.model.text);
      case "get-json":
      case "access": {
        const whole = ofValue(definition, value.kind === "access" ? value.target : value.source);
        return keysOf(value)?.reduce((payload, key) => payloadUnder(project, payload, key.text), whole) ?? UNTRACED;
      }
      case "variable":
      case "name":
        return ofVariable(definition, value.name.text);
      default: {
        const parts = expressionsUnder([value]);
        const buildsJson = parts.some(
          (part) => part.kind === "object" || (part.kind === "string" && part.text.includes("{")),
        );
        if (buildsJson) return OTHER;
        return value.kind === "replace" || value.kind === "chain" || value.kind === "filter" ? UNTRACED : NOTHING;
      }
    }
  }

  function ofVariable(definition: Definition, name: string): TracedPayload {
    if (definition.kind === "model") return payloadUnder(project, payloadOfModel(project, definition.name.text), name);
    if (definition.kind !== "action" || unreadWordsIn(definition).has(name)) return UNTRACED;
    const variable = variablesOf(definition).get(name);
    return variable
      ? once(variable, () => unionOfPayloads(variable.writes.map((write) => ofAssignment(definition, write))))
      : NOTHING;
  }

  function ofAssignment(action: Action, write: VariableWrite): TracedPayload {
    if (write.kind === "input") {
      const passed = statementsNaming(project, action, "call-action").flatMap(({ caller, statement }) =>
        statement.args.filter(({ name }) => name.text === write.name.text).map(({ value }) => ofValue(caller, value)),
      );
      return passed.length > 0 ? unionOfPayloads(passed) : UNTRACED;
    }
    const { statement } = write;
    if (statement.kind === "set") return statement.path.length === 0 ? ofValue(action, statement.value) : NOTHING;
    if (statement.kind === "for") return ofValue(action, statement.items);
    if (statement.kind !== "call-action") return UNTRACED;
    const callee = resolveDefinition(project, "action", statement.action.text);
    const output = callee?.outputs[statement.results?.indexOf(write.name) ?? -1];
    return callee && output ? ofVariable(callee, output.text) : UNTRACED;
  }

  return { onTopic, ofValue };
}

export function unionOfPayloads(payloads: readonly TracedPayload[]): TracedPayload {
  return {
    shapes: [...new Map(payloads.flatMap(({ shapes }) => shapes).map((shape) => [shape.fields, shape])).values()],
    hasOthers: payloads.some(({ hasOthers }) => hasOthers),
    isUntraced: payloads.some(({ isUntraced }) => isUntraced),
  };
}
