import { spawnSync } from "node:child_process";

/** The commands to try: the one in `LOT_PYTHON`, or the system's usual ones. */
export function pythonCommands(): string[] {
  const chosen = process.env.LOT_PYTHON;
  if (chosen) return [chosen];
  return process.platform === "win32" ? ["python", "py"] : ["python3"];
}

/**
 * The path of the first command that is Python 3. Only this probe gets the user's environment, which a launcher or a
 * virtual environment needs; scripts then run without it.
 */
export function findPython(commands: readonly string[]): string | undefined {
  const question = "import json, sys; sys.version_info[0] == 3 and print(json.dumps(sys.executable))";
  for (const command of commands) {
    const { status, stdout } = spawnSync(command, ["-I", "-c", question], {
      encoding: "utf8",
      timeout: 60_000,
      windowsHide: true,
    });
    if (status === 0 && /^".+"\s*$/.test(stdout)) return JSON.parse(stdout) as string;
  }
  return undefined;
}
