import { settingOf, textOf } from "../../syntax/tree/settings.js";
import type { Block, SettingValue } from "../../syntax/tree/tree.js";
import type { Run } from "../run.js";

/** The text of a block's setting, with `GET ENV` and `GET SECRET` looked up; undefined if the block lacks it. */
export function evaluateSetting(block: Block, key: string, run: Run): string | undefined {
  const setting = settingOf(block, key);
  return setting && valueText(setting.value, run);
}

export function evaluateNumberSetting(block: Block, key: string, run: Run): number | undefined {
  const text = evaluateSetting(block, key, run);
  if (text === undefined) return undefined;
  return text.trim() !== "" && Number.isFinite(Number(text)) ? Number(text) : run.fail(`\`${key}\` is not a number.`);
}

export function valueText(value: SettingValue, run: Run): string {
  if (value.kind === "get-env" || value.kind === "get-secret") {
    const [store, word] = value.kind === "get-env" ? (["env", "variable"] as const) : (["secrets", "secret"] as const);
    return run.broker.host[store].get(value.name.text) ?? run.fail(`The ${word} \`${value.name.text}\` is not set.`);
  }
  if (value.kind === "computed" && value.parts.length > 0)
    return value.parts.map((part) => valueText(part, run)).join("");
  return textOf(value) ?? run.decline("this setting's value");
}
