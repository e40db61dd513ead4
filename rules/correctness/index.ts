import type { RuleGroup } from "../define-rule.js";
import bracesInString from "./braces-in-string.js";
import commentedDivision from "./commented-division.js";
import constantCondition from "./constant-condition.js";
import emptyRetained from "./empty-retained.js";
import endlessLoop from "./endless-loop.js";
import escapedQuote from "./escaped-quote.js";
import foreignMethod from "./foreign-method.js";
import intOverflow from "./int-overflow.js";
import integerDivision from "./integer-division.js";
import invalidRegex from "./invalid-regex.js";
import invalidSchedule from "./invalid-schedule.js";
import invalidTopic from "./invalid-topic.js";
import jsonEmptyCheck from "./json-empty-check.js";
import jsonFromPythonResult from "./json-from-python-result.js";
import literalWildcard from "./literal-wildcard.js";
import lostUpdate from "./lost-update.js";
import miscompiledForm from "./miscompiled-form.js";
import missingCast from "./missing-cast.js";
import modelFieldUnit from "./model-field-unit.js";
import modelNeverPublishes from "./model-never-publishes.js";
import payloadWithoutMessage from "./payload-without-message.js";
import quotedValue from "./quoted-value.js";
import randomBounds from "./random-bounds.js";
import repeatedCall from "./repeated-call.js";
import reservedName from "./reserved-name.js";
import textAsNumber from "./text-as-number.js";
import timestampFormat from "./timestamp-format.js";
import topicPosition from "./topic-position.js";
import uncastComparison from "./uncast-comparison.js";
import unusedVariable from "./unused-variable.js";
import valueAsCondition from "./value-as-condition.js";
import variableBeforeSet from "./variable-before-set.js";

export const correctness: RuleGroup = {
  title: "Correctness",
  rules: [
    missingCast,
    uncastComparison,
    integerDivision,
    jsonEmptyCheck,
    variableBeforeSet,
    bracesInString,
    unusedVariable,
    payloadWithoutMessage,
    topicPosition,
    invalidTopic,
    invalidSchedule,
    invalidRegex,
    escapedQuote,
    repeatedCall,
    jsonFromPythonResult,
    timestampFormat,
    miscompiledForm,
    modelNeverPublishes,
    modelFieldUnit,
    reservedName,
    intOverflow,
    randomBounds,
    valueAsCondition,
    constantCondition,
    commentedDivision,
    foreignMethod,
    literalWildcard,
    emptyRetained,
    lostUpdate,
    textAsNumber,
    quotedValue,
    endlessLoop,
  ],
};
