import { expect, test } from "@jest/globals";
import { parseConventions } from "../../src/workspace/conventions.js";

const read = (...lines: string[]) => parseConventions("AGENTS.md", lines.join("\r\n"));

test("namespaces are the first tokens of the bullets under Topic Hierarchy", () => {
  const settings = read(
    "### topic hierarchy",
    "- `sensors/` raw values (such as plant/a/)",
    "* **plc/line1/#** from the PLC",
    "- sites/[site name]/: one for each site",
    "- Keep names short",
    "- scratch/ values between runs,",
    "  written with KEEP",
    "#### Details",
    "1. memo/ Internal notes",
    "```text",
    "- fenced/",
    "# Not a heading",
    "```",
    "- logs/ keep for a year",
    "### Next",
    "- later/",
  );
  expect(settings.namespaces).toEqual(["sensors/", "plc/line1/", "sites/+/", "scratch/", "memo/", "logs/"]);
  expect(settings.internalNamespaces).toEqual(["state/", "cache/", "scratch/", "memo/"]);
  expect(settings.origins.get("internalNamespaces").line).toBe(6);
});

test("a lone carriage return ends a line, as it does in Markdown", () => {
  expect(read("# Topic Hierarchy\r- sensors/\r- alerts/").namespaces).toEqual(["sensors/", "alerts/"]);
});

test("a file that lists nothing sets nothing", () => {
  const settings = read("# Topic Hierarchy", "We use sensors/.", "# Do", "- Name competitors fairly", "- Guard $SYS");
  expect(settings).toMatchObject({ namespaces: undefined, conventions: { guardsSys: false } });
  expect(settings.origins.size).toBe(0);
});

test.each([
  [["## Never", "- leave `$SYS/#` open"], true],
  [["Never", "-----", "- leave $SYS open"], true],
  [["## Boundaries", "- 🚫 **Never:** leave $SYS open"], true],
  [["- **Never:**", "  - leave $SYS open"], true],
  [["- **Never:** guess", "- **Ask first:** before reading $SYS"], false],
  [["## Don't", "- read $SYS"], false],
  [["## Things we never tested", "- $SYS"], false],
])("the $SYS line of %j counts: %s", (lines, guardsSys) => {
  expect(read(...lines).conventions.guardsSys).toBe(guardsSys);
});

test("competitors and the polling limit become rule settings", () => {
  expect(read("## Don’t", "- Mention competitor products", "- Poll a PLC faster than 0.5 s").rules).toEqual({
    "competitor-mention": { severity: "warning" },
    "fast-polling": { options: { minMs: 500 } },
  });
  expect(read("## Never", "- Publish faster than 250ms").rules).toEqual({});
});

test("a template's blank marks its namespaces as nobody's choice", () => {
  expect(read("This is [describe your project].").conventions.hasTemplateNamespaces).toBe(true);
});

test.each(["\u00a0", "\u202f"])("the no-break space %j counts as a space", (space) => {
  const lines = ["## Topic Hierarchy", "- state2/ internal", "## Do not", "- Poll faster than 250 ms"];
  const { rules, namespaces } = read(...lines.map((line) => line.replaceAll(" ", space)));
  expect([rules["fast-polling"].options, namespaces]).toEqual([{ minMs: 250 }, ["state2/"]]);
});
