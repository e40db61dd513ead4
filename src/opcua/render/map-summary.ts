// What `map` tells a person beside the route: what it left out and why, and what is still to do.
import { counted, listed, oneLine, printable } from "../../base/text.js";
import { displayPath } from "../../workspace/display-path.js";
import type { ConnectionProfile } from "../client/security/policies.js";
import { tagCountOf, type MappingPlan } from "../mapping/route/plan-route.js";
import { describeSkipped, secretNamesOf, type RenderedRoute } from "../mapping/route/render-route.js";
import type { FoundTags } from "../mapping/tags/find-tags.js";
import type { RouteUpdate } from "../mapping/update/update-file.js";
import { renderIncomplete } from "./listing.js";

export interface SummaryOptions {
  /** How many properties were passed over. */
  readonly propertyCount?: number;
  /** Whether --writable was given. */
  readonly wantsWrites?: boolean;
  /** Whether a file, and no server, said which tags may be written. */
  readonly isFromFile?: boolean;
}

export const GUESSED_INDEXES =
  "The namespace indexes are a guess, since the file is a model's and not a server's. On site, `lot opcua check` finds the real ones, and `lot opcua map --update` writes them.";

/** `path` is the file that the route was written to, if any. */
export function renderRouteSummary(
  route: RenderedRoute,
  link: ConnectionProfile,
  path: string | undefined,
  options: SummaryOptions = {},
): string {
  const file = path === undefined ? undefined : displayPath(path);
  const size = `${counted(tagCountOf(route), "tag")} in ${counted(route.mappings.length, "mapping")}`;
  const lines = [
    `${file === undefined ? "Made" : `Wrote ${file}:`} route ${route.name}, with ${size}.`,
    ...renderPlanRemarks(route, options),
    ...renderNextSteps(route.name, link, file),
  ];
  return printable(lines.join("\n"));
}

export function renderUpdateSummary(update: RouteUpdate, options: SummaryOptions): string {
  const file = displayPath(update.file.path);
  const added = update.mappings.flatMap(({ tags }) => tags.map(({ address, topic }) => `  ${address} on ${topic}`));
  const lines = [
    added.length > 0 ? `Added ${counted(added.length, "tag")} to ${file}:` : `${file} lacks no tag.`,
    ...added,
    ...(added.length > 0 ? ["To keep a tag out of later updates, comment it out rather than delete it."] : []),
    ...update.remarks,
    ...renderPlanRemarks(update, options),
  ];
  return printable(lines.join("\n"));
}

export function renderPlanRemarks(
  plan: MappingPlan,
  { propertyCount = 0, wantsWrites = false, isFromFile = false }: SummaryOptions,
): string[] {
  const tags = plan.mappings.flatMap((mapping) => mapping.tags);
  const writable = tags.flatMap(({ writeTopic }) => writeTopic ?? []);
  const list = (title: string, lines: readonly string[]): string[] =>
    lines.length === 0 ? [] : [title, ...lines.map((line) => `  ${oneLine(line)}`)];
  return [
    ...list(`Left out (${counted(plan.skipped.length, "node")}):`, plan.skipped.map(describeSkipped)),
    ...(propertyCount > 0
      ? [
          `Passed over ${counted(propertyCount, "property", "properties")}: those describe their parent. A list given with --from can name one.`,
        ]
      : []),
    ...list("A message on each of these topics writes to the PLC:", writable),
    ...list(
      `Not made writable, since ${isFromFile ? "the file does not allow it" : "the server does not let this login write them"}:`,
      plan.readOnly.map(({ path }) => path.join("/")),
    ),
    ...(wantsWrites && writable.length + plan.readOnly.length === 0
      ? ["--writable matches no tag that was added."]
      : []),
    ...(tags.some(({ tag }) => tag.path.some((name) => /^_(?:System|Statistics|Hints)$/.test(name)))
      ? ["Some tags are Kepware's own, in _System, _Statistics or _Hints. --exclude '_*' leaves them out."]
      : []),
    ...(tags.some(({ address }) => /["\\]/.test(address))
      ? [
          'Some addresses hold a quote or a backslash, written \\" and \\\\. That the broker reads them so is unverified.',
          `If those tags stay silent, put the address in single quotes ('ns=3;s="Tank"."Level"'), or map with --browse-path.`,
        ]
      : []),
  ];
}

/** Why tags may be missing; empty if none can be. */
export function renderGaps({ unread, unmatchedCount = 0 }: FoundTags): string[] {
  return [
    unread.length > 0 && renderIncomplete(unread),
    unmatchedCount > 0 &&
      `The result is incomplete: the server has no variable for ${counted(unmatchedCount, "row")} of the list.`,
  ].filter((text) => text !== false);
}

function renderNextSteps(routeName: string, link: ConnectionProfile, file: string | undefined): string[] {
  const secrets = Object.values(secretNamesOf(routeName));
  const steps = [
    link.login === "username" &&
      `Give the broker the login: ${listed(secrets.map((name) => `\`lot secret set ${name}\``))}.`,
    link.login === "certificate" && "Set up the broker's login certificate. How a route names one is not documented.",
    file === undefined
      ? "Save it in a .lot file, and deploy that with `lot deploy`."
      : `Deploy it: \`lot deploy ${file}\`.`,
    link.mode !== "None" && "On the PLC, trust the broker's certificate. It is not the one that lot used.",
    link.mode !== "None" &&
      `On the broker, trust the PLC's certificate with -routeCertificates. Broker 2.22 lists it on $SYS/Coreflux/Routes/${routeName}/Certificates.`,
    `See the values arrive: \`lot watch ${routeName}\`.`,
    `After each change to the PLC: \`lot opcua check${link.login === "anonymous" ? "" : ` ${loginFlagsOf(link)}`}\`.`,
  ].filter((step) => step !== false);
  return ["Next:", ...steps.map((step, index) => `  ${index + 1}. ${step}`)];
}

/** The route holds no login, so `check` has to be given one. */
function loginFlagsOf({ login, username = "NAME" }: ConnectionProfile): string {
  return login === "username" ? `--username ${username}` : "--user-cert FILE --user-key FILE";
}
