// A real Neovim, set up with the lines that docs/editor.md gives.
import { execFileSync } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "@jest/globals";
import { findEditors } from "../../scripts/editors.js";
import { root } from "../../scripts/root.js";
import { caller } from "../lsp/plant.js";
import { makeFolder } from "../support/folder.js";
import { LOT } from "../support/run-lot.js";

const SESSION = `
local function errors() return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR }) end
vim.cmd.edit("a.lot")
assert(vim.wait(120000, function() return #errors() > 0 end))
local first = errors()[1]
vim.api.nvim_buf_set_lines(0, 2, 3, true, { "    CALL ACTION Present" })
assert(vim.wait(120000, function() return #errors() == 0 end))
local place = { textDocument = { uri = vim.uri_from_bufnr(0) }, position = { line = 2, character = 18 } }
local found = vim.lsp.get_clients()[1]:request_sync("textDocument/definition", place, 120000).result[1]
io.stdout:write(vim.json.encode({ first = first, definition = vim.fs.basename(found.uri) }))
`;

test("Neovim shows a diagnostic, drops it once the line is mended, and finds a definition", () => {
  const [, setUp] = /```lua\n([^]*?)```/.exec(readFileSync(join(root, "docs", "editor.md"), "utf8"));
  const home = makeFolder({ "session.lua": setUp + SESSION });
  symlinkSync(LOT, join(home, "lot"));
  const cwd = makeFolder({
    "lot.config.json": "{}",
    "a.lot": caller(),
    "b.lot": 'DEFINE ACTION Present\nDO\n    PUBLISH TOPIC "a/b" WITH 1\n',
  });
  const args = ["--clean", "--headless", "-c", `luafile ${join(home, "session.lua")}`, "-c", "qall!"];
  const env = { HOME: home, PATH: [home, process.env.PATH].join(delimiter) };
  const output = execFileSync(join(findEditors(), "nvim"), args, { cwd, env, encoding: "utf8" });
  expect(JSON.parse(output)).toMatchObject({
    first: { lnum: 2, col: 16, end_col: 23, source: "lot", code: "undefined-reference" },
    definition: "b.lot",
  });
});
