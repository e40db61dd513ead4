// The vendor's `.broker` file: one URL, or `key=value` lines.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { LotError } from "../../base/errors.js";
import { displayPath } from "../../workspace/display-path.js";
import { loadText } from "../../workspace/text-file.js";
import { parseBrokerUrl, type BrokerAddress } from "./address.js";

export interface BrokerFile {
  readonly address: BrokerAddress;
  readonly warnings: readonly string[];
}

const KEYS = ["url", "username", "password", "clientid", "tlsinsecure"];

/** Loads `.broker` from the first of `folders` that has one. */
export function loadBrokerFile(folders: readonly string[]): BrokerFile | undefined {
  const path = folders.map((folder) => join(folder, ".broker")).find((each) => existsSync(each));
  return path === undefined ? undefined : parseBrokerFile(loadText(path).text, displayPath(path));
}

export function parseBrokerFile(text: string, path: string): BrokerFile {
  const values = valuesIn(text, path);
  const url = values.get("url");
  if (!url) {
    throw new LotError("input", `${path} holds no URL.`, { hint: "Write one line, such as mqtt://127.0.0.1:1883." });
  }
  const inUrl = parseBrokerUrl(url, path);
  const address = {
    url: inUrl.url,
    username: values.get("username") ?? inUrl.username,
    password: values.get("password") ?? inUrl.password,
  };
  const warnings = [...values.keys()]
    .filter((key) => !KEYS.includes(key))
    .map((key) => `${path} sets \`${key}\`, which lot does not know. It reads url, username and password.`);
  if (address.password) warnings.push(`${path} holds a password, and is usually committed. Set LOT_PASSWORD instead.`);
  if (/^(["']).*\1$/.test(values.get("password") ?? "")) {
    warnings.push(`The quotes around the password in ${path} are sent as part of it.`);
  }
  if (/^(?:true|1|yes)$/i.test(values.get("tlsinsecure") ?? "")) {
    warnings.push(`${path} sets tlsInsecure, which lot ignores. Name the broker's certificate authority with --ca.`);
  }
  return { address, warnings };
}

/** The file's values, by lower-case key. Errors never quote a line, since it may hold a password. */
function valuesIn(text: string, path: string): Map<string, string> {
  const values = new Map<string, string>();
  for (const [index, line] of text
    .split(/\r\n?|\n/)
    .map((each) => each.trim())
    .entries()) {
    if (line === "" || line.startsWith("#")) continue;
    const [, word, rest = line] = /^(\w+)\s*=\s*(.*)$/.exec(line) ?? [];
    if (word === undefined && !/^["']?\w+:\/\//.test(line)) {
      throw new LotError("input", `${path}:${index + 1} is neither a URL nor \`key=value\`.`, {
        hint: "Write a URL such as mqtt://127.0.0.1:1883, or username=NAME. A comment starts with #.",
      });
    }
    const key = (word ?? "url").toLowerCase().replace(/^user$/, "username");
    // A password is taken verbatim. Other values lose their quotes, which `echo "…" > .broker` writes on Windows.
    const value = key === "password" ? rest : rest.replace(/\s+#.*/, "").replace(/^(["'])(.*)\1$/, "$2");
    if (value === "") continue;
    if ((values.get(key) ?? value) !== value) {
      throw new LotError("input", `${path}:${index + 1} gives a second ${key === "url" ? "URL" : key}.`, {
        hint: "Keep one, and put a # before the other. For several brokers, use `targets` in lot.config.json.",
      });
    }
    values.set(key, value);
  }
  return values;
}
