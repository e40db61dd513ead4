// From tags to the text of a route, laid out as `lot fmt` would. Pure.
import { findEmbeddedSecrets } from "../../../base/secrets.js";
import { counted, printable } from "../../../base/text.js";
import { parseNodeId } from "../../../language/literals/node-id.js";
import { LOGINS, MODES, POLICIES, type ConnectionProfile } from "../../client/security/policies.js";
import type { MappedTag, SkippedNode, TagList } from "../tags/tag.js";
import { topicLevelOf } from "./names.js";
import { flatText, renderNamespaceNote } from "./namespace-notes.js";
import { renderNodeNote } from "./node-notes.js";
import {
  commonFolder,
  defaultRouteName,
  planMappings,
  topicsUnder,
  type MappingPlan,
  type PlannedMapping,
  type PlannedTag,
} from "./plan-route.js";

export interface RouteOptions {
  readonly link: ConnectionProfile;
  readonly name?: string;
  readonly topicPrefix?: string;
  /** The folder below `Objects` that `topicPrefix` stands for. By default, the deepest that holds all the tags. */
  readonly start?: readonly string[];
  readonly everyMs?: number;
  readonly usesBrowsePaths?: boolean;
  /** Whether the user asked for this tag to be writable. */
  readonly isWanted?: (tag: MappedTag) => boolean;
}

export interface RenderedRoute extends MappingPlan {
  readonly name: string;
  readonly text: string;
}

export const INDENT = "    ";
export const DEFAULT_EVERY_MS = 1000;

/** The broker rounds to 2 places unless told otherwise, and would publish 0.004 as 0. */
const DECIMAL_PLACES: Readonly<Record<string, number>> = { FLOAT: 6, DOUBLE: 12 };

/** A double has no more significant digits than this. */
const MAX_PLACES = 15;

export function renderRoute({ tags, skipped, namespaces }: TagList, options: RouteOptions): RenderedRoute {
  const { link, name = defaultRouteName(tags), everyMs = DEFAULT_EVERY_MS, usesBrowsePaths = false } = options;
  const plan = planMappings(tags, {
    topicOfFolder: topicsUnder(options.topicPrefix, options.start ?? commonFolder(tags)),
    browseRoot: usesBrowsePaths ? [] : undefined,
    isWanted: options.isWanted,
  });
  const allSkipped = [...skipped, ...plan.skipped];
  const body = [
    ...(usesBrowsePaths
      ? []
      : renderNamespaceNotes(
          plan.mappings.flatMap((mapping) => mapping.tags),
          namespaces,
        )),
    ...renderConfig(link, name, usesBrowsePaths),
    ...plan.mappings.flatMap((mapping) => renderMapping(mapping, everyMs)),
  ];
  const lines = [`DEFINE ROUTE ${name} WITH TYPE OPCUA`, ...indentLines(body), ...renderSkipped(allSkipped)];
  return { ...plan, skipped: allSkipped, name, text: `${lines.join("\n")}\n` };
}

export function renderConfig(link: ConnectionProfile, routeName: string, usesBrowsePaths = false): string[] {
  const settings = [`ENDPOINT_URL ${quoted(link.url)}`, `AUTH_MODE ${LOGINS.indexOf(link.login)}`];
  if (link.login === "username") {
    const secrets = secretNamesOf(routeName);
    settings.push(`USERNAME GET SECRET "${secrets.username}"`, `PASSWORD GET SECRET "${secrets.password}"`);
  }
  settings.push(`USE_SECURITY ${String(link.mode !== "None")}`);
  if (link.mode !== "None") {
    settings.push(`SECURITY_POLICY ${POLICIES.indexOf(link.policy)}`, `MESSAGE_SECURITY ${MODES.indexOf(link.mode)}`);
  }
  if (usesBrowsePaths) settings.push("USE_BROWSE_PATH true", 'BROWSE_ROOT_PATH "Objects"');
  const remark = link.mode === "None" ? [] : [`// ${link.policy}, ${link.mode}`];
  return ["ADD OPCUA_CONFIG", ...indentLines([...remark, ...settings.map((setting) => `WITH ${setting}`)])];
}

export function secretNamesOf(routeName: string): { readonly username: string; readonly password: string } {
  const stem = topicLevelOf(routeName).toUpperCase();
  return { username: `${stem}_USERNAME`, password: `${stem}_PASSWORD` };
}

/** One for each namespace that the tags lie in, but for the standard's own and those in `noted`. */
export function renderNamespaceNotes(
  tags: readonly PlannedTag[],
  namespaces: readonly string[],
  noted: ReadonlySet<number> = new Set(),
): string[] {
  const used = new Set(tags.map(({ tag }) => parseNodeId(tag.nodeId)?.namespace));
  return namespaces.flatMap((uri, index) =>
    index > 0 && uri !== "" && used.has(index) && !noted.has(index) ? [renderNamespaceNote(index, uri)] : [],
  );
}

export function renderMapping({ name, tags }: PlannedMapping, everyMs: number, indent = INDENT): string[] {
  const body = [`WITH EVERY ${renderInterval(everyMs)}`, ...tags.flatMap((tag) => renderTag(tag, indent))];
  return [`ADD MAPPING ${name}`, ...indentLines(body, indent)];
}

export function renderTag({ tag, name, address, topic, writeTopic }: PlannedTag, indent = INDENT): string[] {
  const { dataType, isArray, range } = tag;
  const places = decimalPlacesOf(tag);
  const [unit, description] = [labelOf(tag.unit), labelOf(tag.description)];
  const lines = [
    address === tag.nodeId && renderNodeNote(tag),
    // Not MIN_VALUE and MAX_VALUE: they clamp, so that a runaway reading would look normal.
    range && `// Normal range: ${range.low} to ${range.high}`,
    `WITH ADDRESS ${quoted(address)}`,
    `WITH DATA_TYPE "${dataType}"`,
    isArray && "WITH IS_ARRAY true",
    `WITH SOURCE_TOPIC ${quoted(topic)}`,
    places !== undefined && `WITH DECIMAL_PLACES ${places}`,
    writeTopic !== undefined && "WITH WRITABLE true",
    writeTopic !== undefined && `WITH DESTINATION_TOPIC ${quoted(writeTopic)}`,
    unit !== undefined && `WITH UNIT ${unit}`,
    description !== undefined && `WITH DESCRIPTION ${description}`,
  ];
  return [
    `ADD TAG ${name}`,
    ...indentLines(
      lines.filter((line) => typeof line === "string"),
      indent,
    ),
  ];
}

export function describeSkipped({ path, nodeId, reason }: SkippedNode): string {
  const place = path.length === 0 ? (nodeId ?? "") : `${path.join("/")}${nodeId === undefined ? "" : ` (${nodeId})`}`;
  return flatText(`${place}: ${reason}`);
}

export function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&")}"`;
}

export function indentLines(lines: readonly string[], indent = INDENT): string[] {
  return lines.map((line) => indent + line);
}

/** Enough for four digits of the smaller end of the range: a vacuum gauge reads down to 1e-9. */
export function decimalPlacesOf({ dataType, range }: MappedTag): number | undefined {
  const usual = DECIMAL_PLACES[dataType];
  if (usual === undefined || !range) return usual;
  const needed = [range.low, range.high].filter(Boolean).map((end) => 3 - Math.floor(Math.log10(Math.abs(end))));
  return Math.min(Math.max(usual, ...needed), MAX_PLACES);
}

function renderSkipped(skipped: readonly SkippedNode[]): string[] {
  if (skipped.length === 0) return [];
  return [
    "",
    `// Left out (${counted(skipped.length, "node")}):`,
    ...skipped.map((node) => `// - ${describeSkipped(node)}`),
  ];
}

function renderInterval(ms: number): string {
  const [unit, size] = ms % 60_000 === 0 ? ["MINUTE", 60_000] : ms % 1000 === 0 ? ["SECOND", 1000] : ["MILLISECOND", 1];
  return `${ms / size} ${unit}${ms === size ? "" : "S"}`;
}

/** A unit or description as it is, but on one line, and quoted. Undefined if it holds a password. */
function labelOf(text: string | undefined): string | undefined {
  const line = printable((text ?? "").trim().replace(/[\t-\r\u0085\u2028\u2029]\s*/g, " "));
  return line === "" || findEmbeddedSecrets(line).length > 0 ? undefined : quoted(line);
}
