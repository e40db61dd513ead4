import { homedir } from "node:os";
import { join } from "node:path";

/** Where our certificate and the fingerprints of trusted servers are kept. */
export function configFolder(): string {
  const { XDG_CONFIG_HOME, APPDATA } = process.env;
  const candidates = [XDG_CONFIG_HOME, process.platform === "win32" ? APPDATA : undefined];
  return join(candidates.find(Boolean) ?? join(homedir(), ".config"), "lot", "opcua");
}
