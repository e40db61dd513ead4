// The topics that a model writes and listens to, on its own or when an action publishes it.
import type { Field, Model } from "../../syntax/tree/tree.js";
import { fieldsUnder, withoutBrackets } from "../../syntax/tree/walk.js";
import { knownFieldsOf } from "../model-fields.js";
import type { Project } from "../project.js";
import { topicPartsOf } from "./topic-parts.js";
import type { TopicPart, UseSite } from "./topic-use.js";

/** Past this many, a model's inherited fields count as one unknown level, since each heir would repeat them all. */
const MOST_INHERITED_FIELDS = 200;

const ANY_FIELD: readonly TopicPart[] = [
  { kind: "name", text: "/" },
  { kind: "unknown", label: "field" },
];

export function modelSitesOf(project: Project, model: Model): UseSite[] {
  const own = fieldsUnder(model.fields).flatMap((field) => boundSite(model, field));
  const inherited = fieldsUnder(inheritedFieldsOf(project, model) ?? [])
    .flatMap((field) => boundSite(model, field))
    .map((site): UseSite => ({ ...site, span: (model.parent ?? model.name).span, isInferred: true }));
  if (!model.topic) return [...inherited, ...own];
  const base: UseSite = {
    via: "model-topic",
    span: model.topic.span,
    parts: [{ kind: "literal", literal: model.topic }],
  };
  return [base, ...fieldSitesOf(project, model, { ...base, isKept: model.keep }), ...inherited, ...own];
}

/** The topic of each field below `base`, unless the model is collapsed. */
export function fieldSitesOf(project: Project, model: Model, base: UseSite): UseSite[] {
  if (model.isCollapsed) return [];
  const below = (suffix: readonly TopicPart[], isInferred?: boolean, field?: Field): UseSite => ({
    ...base,
    via: "model-field",
    parts: [...base.parts, ...suffix],
    isInferred,
    field,
  });
  const of = (field: Field, isInferred?: boolean): UseSite =>
    below([{ kind: "name", text: `/${field.name.text}` }], isInferred, field);
  const inherited = inheritedFieldsOf(project, model);
  const sites = [
    ...(inherited ?? []).map((field) => of(field, true)),
    ...model.fields.map((field) => of(field, base.isInferred)),
  ];
  // A model without fields spreads out whatever JSON it receives.
  return inherited && sites.length > 0 ? sites : [...sites, below(ANY_FIELD, true)];
}

/** Undefined where they cannot all be listed. */
function inheritedFieldsOf(project: Project, model: Model): readonly Field[] | undefined {
  if (!model.parent) return [];
  const fields = knownFieldsOf(project, model);
  if (!fields || fields.length - model.fields.length > MOST_INHERITED_FIELDS) return undefined;
  const own = new Set(model.fields);
  return fields.filter((field) => !own.has(field));
}

function boundSite(model: Model, field: Field): UseSite[] {
  const source = field.source && withoutBrackets(field.source);
  const bound = source?.kind === "cast" ? withoutBrackets(source.operand) : source;
  if (bound?.kind !== "bound-topic") return [];
  const { parts, isSpelledOut } = topicPartsOf(model, bound.topic);
  return [{ via: "bound-field", span: bound.topic.span, parts, field, isInferred: !isSpelledOut }];
}
