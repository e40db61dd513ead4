import type { RuleGroup } from "../define-rule.js";
import argumentMismatch from "./argument-mismatch.js";
import collapsedFieldTopic from "./collapsed-field-topic.js";
import conflictingRules from "./conflicting-rules.js";
import duplicateName from "./duplicate-name.js";
import ignoredRetain from "./ignored-retain.js";
import invalidPanel from "./invalid-panel.js";
import invalidThing from "./invalid-thing.js";
import keepNoDelivery from "./keep-no-delivery.js";
import modelFieldMismatch from "./model-field-mismatch.js";
import publishLoop from "./publish-loop.js";
import ruleBlocksPublisher from "./rule-blocks-publisher.js";
import shadowedRule from "./shadowed-rule.js";
import storeTarget from "./store-target.js";
import topicTypo from "./topic-typo.js";
import unchecked from "./unchecked.js";
import undefinedReference from "./undefined-reference.js";
import unknownJsonKey from "./unknown-json-key.js";
import unretainedTopic from "./unretained-topic.js";

export const project: RuleGroup = {
  title: "Project-wide",
  rules: [
    duplicateName,
    undefinedReference,
    argumentMismatch,
    modelFieldMismatch,
    publishLoop,
    topicTypo,
    keepNoDelivery,
    shadowedRule,
    invalidThing,
    invalidPanel,
    ruleBlocksPublisher,
    unchecked,
    conflictingRules,
    unknownJsonKey,
    collapsedFieldTopic,
    unretainedTopic,
    ignoredRetain,
    storeTarget,
  ],
};
