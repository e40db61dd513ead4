import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "@jest/globals";
import { relativePath } from "../../src/base/paths.js";
import { loadProject, loadProjects } from "../../src/workspace/load-project.js";
import { makeFolder, type Files } from "../support/folder.js";

const config = (settings: object = {}) => ({ "lot.config.json": JSON.stringify(settings, undefined, 2) });
const empty = (...names: string[]) => Object.fromEntries(names.map((name) => [name, ""]));

function load(files: Files, ...paths: string[]) {
  const folder = makeFolder(files);
  const loaded = loadProject((paths.length > 0 ? paths : ["."]).map((path) => join(folder, path)));
  const short = (path: string) => relativePath(path, folder);
  return {
    ...loaded,
    folder,
    files: loaded.project.files.map(({ path }) => short(path)),
    asked: [...loaded.requested].map(short),
  };
}

function thrownBy(run: () => unknown) {
  try {
    run();
  } catch (error) {
    return error;
  }
}

describe("finding files", () => {
  test("takes LoT, notebooks and scripts in any letter case, and nothing else", () => {
    const { files } = load({
      ...empty("a.lot", "b.Lotnb", "c.lotnb.md", "README.md", "notes.txt", "._a.lot", "setup.py"),
      ...empty(
        "node_modules/x.lot",
        ".hidden/x.lot",
        "venv/pyvenv.cfg",
        "venv/x.lot",
        "other/lot.config.json",
        "other/x.lot",
      ),
      "flow.py": "# Script Name: Flow\nx = 1\n",
      "data.py": Buffer.from([0, 1, 2, 0, 0, 0, 255]),
    });
    expect(files).toEqual(["a.lot", "b.Lotnb", "c.lotnb.md", "flow.py"]);
  });

  test("follows .gitignore files above and below the project", () => {
    const { files } = load(
      {
        ".gitignore": "*.old.lot\nbuild/\n",
        "plant/lot.config.json": "{}",
        "plant/lines/.gitignore": "!keep.old.lot\r\n/draft.lot\r\n",
        ...empty(
          "plant/a.old.lot",
          "plant/build/a.lot",
          "plant/draft.lot",
          "plant/lines/draft.lot",
          "plant/lines/keep.old.lot",
        ),
      },
      "plant",
    );
    expect(files).toEqual(["plant/draft.lot", "plant/lines/keep.old.lot"]);
  });

  test("refuses a glob that is too long to match with", () => {
    const root = makeFolder({ ...config({ exclude: ["%zz".repeat(20_000)] }), "a.lot": "" });
    expect(() => loadProject([root])).toThrow(/^The glob `%zz.*…` is over the limit of 1000 characters/);
  });

  test("follows include and exclude, where a folder stands for all that is in it", () => {
    const { files } = load({
      ...config({ include: ["./lines", "docs/*.md", ".cursor/*.mdc", "!lines/x.lot"], exclude: ["lines/archive"] }),
      ...empty("a.lot", "lines/b.lot", "lines/x.lot", "lines/archive/c.lot", "docs/d.md", ".cursor/e.mdc"),
    });
    expect(files).toEqual([".cursor/e.mdc", "docs/d.md", "lines/b.lot"]);
  });

  test("takes a file or folder that is named, even if the project leaves it out", () => {
    const files = { ...config({ exclude: ["old/**"] }), ...empty("a.lot", "old/b.lot", "old/c.lot") };
    expect(load(files, "old/b.lot").files).toEqual(["a.lot", "old/b.lot"]);
    expect(load(files, "old").asked).toEqual(["old/b.lot", "old/c.lot"]);
  });

  test("follows a link to a folder, but not in a circle", () => {
    const folder = makeFolder(empty("common/a.lot", "plant/b.lot"));
    symlinkSync(join(folder, "common"), join(folder, "plant", "common"), "junction");
    symlinkSync(join(folder, "plant"), join(folder, "plant", "again"), "junction");
    const { project } = loadProject([join(folder, "plant")]);
    expect(project.files.map(({ path }) => relativePath(path, folder))).toEqual(["plant/b.lot", "plant/common/a.lot"]);
  });
});

describe("the project of a path", () => {
  test("is read whole where there is a config", () => {
    const loaded = load({ ...config(), ...empty("a.lot", "lines/b.lot") }, "lines/b.lot");
    expect(loaded).toMatchObject({ files: ["a.lot", "lines/b.lot"], asked: ["lines/b.lot"], isWhole: false });
    expect(loaded.project.extent).toBe("declared");
  });

  test("is a lone file's own folder, without subfolders, where there is none", () => {
    const loaded = load(empty("a.lot", "b.lot", "lines/c.lot"), "a.lot");
    expect(loaded).toMatchObject({ files: ["a.lot", "b.lot"], asked: ["a.lot"], project: { extent: "undeclared" } });
  });

  test("is one project for a folder and a file in it", () => {
    expect(load(empty("a.lot", "lines/c.lot"), "lines/c.lot", ".").asked).toEqual(["a.lot", "lines/c.lot"]);
  });

  test("must be the same for all paths", () => {
    const files = { "a/lot.config.json": "{}", "b/lot.config.json": "{}" };
    expect(thrownBy(() => load(files, "a", "b"))).toMatchObject({ kind: "usage" });
  });

  test("brings the projects in its subfolders, each once", () => {
    const folder = makeFolder({
      ...empty("a.lot", "b/x.lot", "b/c/y.lot"),
      "b/lot.config.json": "{}",
      "b/c/lot.config.json": "{}",
    });
    const projects = loadProjects([join(folder, "b", "x.lot"), folder]);
    const asked = projects.map(({ requested }) => [...requested].map((path) => relativePath(path, folder)));
    expect(asked).toEqual([["a.lot"], ["b/x.lot"], ["b/c/y.lot"]]);
  });

  test("lists what cannot be read, and keeps the rest", () => {
    const { files, unreadable } = load({ "a.lot": "", "b.lotnb": "[{" }, "a.lot", "missing.lot");
    expect(files).toEqual(["a.lot"]);
    expect(unreadable).toMatchObject([
      { message: expect.stringContaining("b.lotnb"), isRequested: false },
      { message: expect.stringContaining("missing.lot"), isRequested: true },
    ]);
  });
});

describe("the config", () => {
  test("gives severities, options, namespaces and absolute certificate paths", () => {
    const { project, folder } = load(
      config({
        namespaces: ["sensors", "plc/<line>/#"],
        rules: { a: "off", b: ["error", { most: 2 }], c: { most: 3 } },
        targets: { depot: { url: "mqtts://127.0.0.1", ca: "depot.pem" } },
      }),
    );
    expect(project.settings).toMatchObject({
      namespaces: ["sensors/", "plc/+/"],
      rules: { a: { severity: "off" }, b: { severity: "error", options: { most: 2 } }, c: { options: { most: 3 } } },
      targets: { depot: { ca: join(folder, "depot.pem") } },
    });
  });

  test.each([
    [{ exlude: [] }, /lot\.config\.json:2:3: .*exlude/],
    [{ rules: { a: "warn" } }, /lot\.config\.json:3:\d+: .*warning/],
    [{ brokerVersion: "latest" }, /lot\.config\.json:2: `latest` is not a broker version/],
    [{ targets: { a: { url: "mqtt://ci:hunter2@127.0.0.1" } } }, /:4: The URL of target `a` holds a password\.$/],
    [
      { targets: { a: { url: "mqtt://127.0.0.1", passwordEnv: "hunter2!" } } },
      /:5: `passwordEnv` of target `a` is not/,
    ],
    [{ targets: { a: { url: "mqtt://127.0.0.1", password: "hunter2" } } }, /:5:7: .*password/],
  ])("is refused at its line, and shows no password: %j", (settings, message) => {
    const error = thrownBy(() => load(config(settings)));
    expect(error).toMatchObject({ kind: "input", message: expect.stringMatching(message) });
    expect(`${error.message} ${error.hint}`).not.toContain("hunter2");
  });
});

describe("the conventions file", () => {
  const listing = (prefix: string) => `## Topic Hierarchy\n- ${prefix}\n`;
  test.each([
    [{ "AGENTS.md": listing("top/"), "plant/AGENTS.md": listing("near/") }, ["near/"]],
    [{ "AGENTS.md": listing("top/"), "plant/CLAUDE.md": listing("near/") }, ["top/"]],
    [{ ".github/copilot-instructions.md": listing("hub/"), ".cursor/rules/a.mdc": listing("cursor/") }, ["hub/"]],
    [{ ".cursor/rules/a.mdc": "Be brief.", ".cursor/rules/b.mdc": listing("cursor/") }, ["cursor/"]],
    [{ "AGENTS.md": listing("top/"), "plant/lot.config.json": '{ "namespaces": ["own/"] }' }, ["own/"]],
    [{ "AGENTS.md": listing("top/"), "plant/.git/HEAD": "" }, undefined],
  ])("of %j gives %j", (files, namespaces) => {
    const { project } = load({ "plant/a.lot": "", ...files }, "plant");
    expect(project.settings.namespaces).toEqual(namespaces);
  });
});
