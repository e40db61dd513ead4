import { closestWord } from "../../src/base/near-miss.js";
import { isDeviceRoute, routeTypeOf } from "../../src/project/routes/route-types.js";
import { breachesOf, type Breaches } from "../../src/project/routes/schema-breaches.js";
import { tagsOf, type Tag } from "../../src/project/routes/tags.js";
import { numberOf, settingOf, textOf } from "../../src/syntax/tree/settings.js";
import { defineRule, type Finding } from "../define-rule.js";
import { opcuaRoute } from "../examples.js";
import { ofKind } from "../queries/nodes.js";

export default defineRule({
  id: "invalid-tag",
  severity: "error",
  summary: "A tag of a device route lacks a setting, or has settings that cannot work.",
  why: "The broker deploys the route and says nothing: it skips the writes of a tag without `DESTINATION_TOPIC`, reads an unknown `DATA_TYPE` as `INT16`, and takes the Modbus address 40001 as offset 40001.",
  needsContext: true,
  examples: {
    bad: opcuaRoute({}, "WRITABLE true"),
    good: opcuaRoute({}, "WRITABLE true", 'DESTINATION_TOPIC "kiln/setpoint/set"'),
  },
  check({ definitions, report }) {
    for (const route of ofKind(definitions, "route").filter(isDeviceRoute)) {
      const isModbus = routeTypeOf(route)?.name.startsWith("MODBUS");
      for (const tag of tagsOf(route)) {
        const breaches = breachesOf(route, tag.tag);
        const findings = [
          missingSetting(tag, breaches),
          echo(tag),
          emptyRange(tag),
          unknownDataType(breaches),
          isModbus && registerNumber(tag),
        ];
        for (const finding of findings) if (finding) report(finding);
      }
    }
  },
});

function missingSetting({ tag, mapping, name, isWritable }: Tag, { missing }: Breaches): Finding | undefined {
  const lacks = (key: string): boolean => missing.some((keys) => keys.includes(key));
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

function emptyRange({ tag }: Tag): Finding | undefined {
  const maximum = settingOf(tag, "MAX_VALUE")?.value;
  const [low, high] = [numberOf(settingOf(tag, "MIN_VALUE")?.value), numberOf(maximum)];
  if (!maximum || low === undefined || high === undefined || low <= high) return undefined;
  return {
    span: maximum.span,
    message: `\`MAX_VALUE\` ${high} is below \`MIN_VALUE\` ${low}.`,
    help: "Swap the two, or correct one.",
  };
}

function unknownDataType({ outOfRange }: Breaches): Finding | undefined {
  const breach = outOfRange.find(({ setting }) => setting.key.text === "DATA_TYPE");
  if (!breach) return undefined;
  const written = textOf(breach.setting.value) ?? "";
  const meant = closestWord(written, breach.allowed.enum ?? []);
  return {
    span: breach.setting.value.span,
    message: `\`${written}\` is not a known data type, so the broker reads the tag as \`INT16\`.`,
    help: meant
      ? `Did you mean \`${meant}\`?`
      : "Use a name such as `BOOL`, `INT16`, `UINT32`, `FLOAT`, `DOUBLE` or `STRING`.",
    severity: "warning",
  };
}

function registerNumber({ tag }: Tag): Finding | undefined {
  const address = settingOf(tag, "ADDRESS")?.value;
  const digits = textOf(address) ?? "";
  if (!address || !/^[34]\d{4}$/.test(digits)) return undefined;
  return {
    span: address.span,
    message: `The broker takes ${digits} as a plain offset, not as a register number.`,
    help: `If the register is meant, write it with six digits: \`"${digits.slice(0, 1)}0${digits.slice(1)}"\`.`,
    severity: "warning",
  };
}
