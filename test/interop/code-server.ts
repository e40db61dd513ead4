// A real VS Code, as code-server, with the packaged extension, seen through Chromium. All of it stays on 127.0.0.1.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { findEditors } from "../../scripts/editors.js";
import { makeFolder, writeFiles } from "../support/folder.js";

const SETTINGS = {
  "chat.disableAIFeatures": true,
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "files.autoSave": "off",
  "git.enabled": false,
  "breadcrumbs.enabled": false,
  "remote.autoForwardPorts": false,
};

const CHROMIUM_FLAGS = [
  ...["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"],
  ...["--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
];

/** `path` is the folders in which the editor finds programs, so that a developer's own `lot` plays no part. */
export async function openInCodeServer(folder: string, extensions: string[], path: string[] = []) {
  const [bin, home] = [findEditors(), makeFolder({ "data/User/settings.json": JSON.stringify(SETTINGS) })];
  const env = {
    HOME: home,
    SHELL: "/bin/sh",
    PATH: [...path, bin, "/usr/bin", "/bin"].join(delimiter),
    EXTENSIONS_GALLERY: "{}",
  };
  // The editor takes its PATH from a login shell, and the system's profile may have reset it.
  writeFiles(home, { ".profile": `export PATH="${env.PATH}"\n` });
  const flags = [
    "--user-data-dir",
    join(home, "data"),
    "--extensions-dir",
    join(home, "extensions"),
    "--disable-telemetry",
    "--disable-update-check",
  ];
  const program = join(bin, "code-server");
  execFileSync(program, [...flags, ...extensions.flatMap((vsix) => ["--install-extension", vsix])], { env });
  const serving = ["--auth", "none", "--bind-addr", "127.0.0.1:0", "--disable-workspace-trust", "--disable-proxy"];
  // Its own process group, so that the extension host and the language server end with it.
  const server = spawn(program, [...flags, ...serving], { env, detached: true, stdio: ["ignore", "pipe", "ignore"] });
  const ended = once(server, "exit");
  let browser;
  const stop = async () => {
    await browser?.close();
    if (server.exitCode === null) process.kill(-server.pid, "SIGKILL");
    await ended;
  };
  try {
    const url = await new Promise((resolve, reject) => {
      let output = "";
      server.stdout.on("data", (data) => {
        const [, found] = /listening on (http:\/\/127\.0\.0\.1:\d+)\//.exec((output += data)) ?? [];
        if (found) resolve(found);
      });
      void ended.then(() => reject(new Error(`code-server ended:\n${output}`)));
    });
    const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
    browser = await chromium.launch({ executablePath, args: CHROMIUM_FLAGS });
    const page = await browser.newPage({ viewport: { width: 1100, height: 620 } });
    page.setDefaultTimeout(120_000);
    await page.goto(`${url}/?folder=${encodeURIComponent(folder)}`);
    return { page, stop, ...actionsOn(page) };
  } catch (error) {
    await stop();
    throw error;
  }
}

function actionsOn(page) {
  return {
    openFile: (name) => page.getByRole("treeitem", { name, exact: true }).dblclick(),
    /** Runs a command of the palette. */
    async command(title) {
      await page.keyboard.press("F1");
      await page.locator(".quick-input-box input").fill(`>${title}`);
      await page.locator(".quick-input-list .monaco-list-row", { hasText: title }).first().click();
    },
    /** `LOT_SCREENSHOTS` names a folder for them. */
    async screenshot(name) {
      if (process.env.LOT_SCREENSHOTS)
        await page.screenshot({ path: join(process.env.LOT_SCREENSHOTS, `${name}.png`), animations: "disabled" });
    },
  };
}
