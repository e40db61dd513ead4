import type { RuleGroup } from "../define-rule.js";
import actionVerbFirst from "./action-verb-first.js";
import banned from "./banned.js";
import canonicalForm from "./canonical-form.js";
import entityNameCase from "./entity-name-case.js";
import fieldNameCase from "./field-name-case.js";
import genericName from "./generic-name.js";
import indentation from "./indentation.js";
import monolithicAction from "./monolithic-action.js";
import needlessPython from "./needless-python.js";
import publishInternalState from "./publish-internal-state.js";
import quotedLiteral from "./quoted-literal.js";
import topicCase from "./topic-case.js";
import topicNamespace from "./topic-namespace.js";
import triggerOnTimestamp from "./trigger-on-timestamp.js";
import unconfirmedSyntax from "./unconfirmed-syntax.js";
import variableNameCase from "./variable-name-case.js";

export const conventions: RuleGroup = {
  title: "Conventions",
  rules: [
    entityNameCase,
    genericName,
    actionVerbFirst,
    variableNameCase,
    fieldNameCase,
    topicCase,
    topicNamespace,
    indentation,
    canonicalForm,
    unconfirmedSyntax,
    quotedLiteral,
    publishInternalState,
    monolithicAction,
    triggerOnTimestamp,
    needlessPython,
    banned,
  ],
};
