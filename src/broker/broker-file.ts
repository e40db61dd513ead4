// The vendor's `.broker` file: one URL, or `key=value` lines.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { LotError } from "../base/errors.js";
import { displayPath } from "../base/paths.js";
import { loadText } from "../source/text-file.js";
import { parseBrokerUrl, type BrokerAddress } from "./address.js";

export interface BrokerFile {
  readonly address: BrokerAddress;
  readonly warnings: readonly string[];
}

/** The file of the first of `folders` that has one. */
export function loadBrokerFile(folders: readonly string[]): BrokerFile | undefined {
  const path = folders.map((folder) => join(folder, ".broker")).find((each) => existsSync(each));
  return path === undefined ? undefined : parseBrokerFile(loadText(path).text, displayPath(path));
}

export function parseBrokerFile(text: string, path: string): BrokerFile {
  const values = new Map<string, string>();
  for (const line of text.split(/\r\n?|\n/).map((each) => each.trim())) {
    if (line === "" || line.startsWith("#")) continue;
    const [, key, value] = /^(\w+)\s*=\s*(.*)$/.exec(line) ?? [];
    if (key !== undefined) values.set(key.toLowerCase(), value ?? "");
    else if (line.includes("://") && !values.has("url")) values.set("url", line);
  }
  const url = values.get("url");
  if (!url) {
    throw new LotError("input", `${path} holds no URL.`, { hint: "Write one line, such as mqtt://127.0.0.1:1883." });
  }
  const inUrl = parseBrokerUrl(url, path);
  const address = {
    url: inUrl.url,
    username: values.get("username") ?? values.get("user") ?? inUrl.username,
    password: values.get("password") ?? inUrl.password,
  };
  const warnings = [];
  if (address.password) warnings.push(`${path} holds a password, and is usually committed. Set LOT_PASSWORD instead.`);
  if (/^(?:true|1|yes)$/i.test(values.get("tlsinsecure") ?? "")) {
    warnings.push(`${path} sets tlsInsecure, which lot ignores. Name the broker's certificate authority with --ca.`);
  }
  return { address, warnings };
}
