import { missingKeysOf } from "../../src/project/routes/missing-keys.js";
import { routeTypeOf } from "../../src/project/routes/route-types.js";
import { tagsOf, type Tag } from "../../src/project/routes/tags.js";
import { settingOf } from "../../src/syntax/tree/settings.js";
import { defineRule, type Finding } from "../define-rule.js";
import { opcuaRoute } from "../examples.js";
import { ofKind } from "../queries/nodes.js";
import { valueProblemsOf } from "../queries/routes/setting-values.js";
import { tagsInMemoryOf } from "../queries/routes/tag-memory.js";

export default defineRule({
  id: "invalid-tag",
  severity: "error",
  summary: "A tag lacks a setting, or has an address, a data type or another setting that cannot work.",
  why: "The broker deploys the route and says nothing: it skips the writes of a tag without `DESTINATION_TOPIC`, reads an unknown `DATA_TYPE` as `INT16`, and takes the Modbus address 40001 as offset 40001. An address is held against its protocol: its form, its range, its width, and whether its area takes writes. What the protocol cannot have is an error, and what is only unlikely a warning.",
  needsContext: true,
  examples: {
    bad: opcuaRoute({}, "WRITABLE true"),
    good: opcuaRoute({}, "WRITABLE true", 'DESTINATION_TOPIC "kiln/setpoint/set"'),
  },
  check({ definitions, report }) {
    for (const route of ofKind(definitions, "route")) {
      const type = routeTypeOf(route);
      for (const tag of tagsOf(route)) {
        const missing = missingKeysOf(route, tag.tag);
        const findings = type?.family === "device" ? [missingSetting(tag, missing), echo(tag)] : [];
        if (type?.name === "MODBUS_SERVER") findings.push(missingPlace(tag, missing));
        for (const finding of findings) if (finding) report(finding);
      }
      for (const { block, finding } of valueProblemsOf(route))
        if (finding && block.type.text === "TAG") report(finding);
      for (const { findings } of tagsInMemoryOf(route)) findings.forEach(report);
    }
  },
});

function missingSetting({ tag, mapping, name, isWritable }: Tag, missing: readonly string[]): Finding | undefined {
  const lacks = (key: string): boolean => missing.includes(key);
  const finding = (problem: string, help: string, severity?: "warning"): Finding => ({
    span: (tag.name ?? tag.type).span,
    message: `The tag \`${name}\` ${problem}.`,
    help,
    severity,
  });
  if (lacks("ADDRESS")) return finding("has no `ADDRESS`", 'Add `WITH ADDRESS "…"`.');
  if (isWritable && !settingOf(tag, "DESTINATION_TOPIC")) {
    return finding(
      "is writable but has no `DESTINATION_TOPIC`, so nothing can write it",
      "Add a `DESTINATION_TOPIC`, on which the broker listens for values to write.",
    );
  }
  if (lacks("DATA_TYPE"))
    return finding(
      "has no `DATA_TYPE`",
      'Add the type that the device uses, such as `WITH DATA_TYPE "FLOAT"`.',
      "warning",
    );
  if (!settingOf(tag, "SOURCE_TOPIC") && !settingOf(mapping, "SOURCE_TOPIC")) {
    return finding(
      "has no topic to publish its values on",
      "Add a `SOURCE_TOPIC` to the tag, or one to its mapping as a prefix.",
      "warning",
    );
  }
  if (!lacks("ADDRESS_TYPE")) return undefined;
  return finding(
    "has no `ADDRESS_TYPE`, so every poll fails",
    'Add one, such as `WITH ADDRESS_TYPE "HOLDING_REGISTER"`.',
    "warning",
  );
}

function echo({ tag, name, topic, writeTopic, isWritable }: Tag): Finding | undefined {
  const destination = isWritable && topic !== undefined && topic === writeTopic && settingOf(tag, "DESTINATION_TOPIC");
  if (!destination) return undefined;
  return {
    span: destination.value.span,
    message: `The tag \`${name}\` takes writes on the topic of its own values, so each reading is written back to the device.`,
    help: `Write \`"${topic}/set"\`.`,
  };
}

function missingPlace({ tag, name }: Tag, missing: readonly string[]): Finding | undefined {
  const key = missing.find((each) => each === "ADDRESS" || each === "ADDRESS_TYPE");
  if (key === undefined) return undefined;
  return {
    span: (tag.name ?? tag.type).span,
    message: `The tag \`${name}\` has no \`${key}\`.`,
    help: 'A tag of a Modbus server needs both, as in `WITH ADDRESS "0"` and `WITH ADDRESS_TYPE "HOLDING_REGISTER"`.',
  };
}
