// What `map` tells a person beside the route: what it left out and why, and what is still to do.
import { counted, listed, oneLine } from "../../base/text.js";
import type { ConnectionProfile } from "../client/security/policies.js";
import type { FoundTags } from "../mapping/tags/find-tags.js";
import type { MappingPlan } from "../mapping/route/plan-route.js";
import { describeSkipped, secretNamesOf } from "../mapping/route/render-route.js";
import { renderIncomplete } from "./listing.js";

export function tagCountOf({ mappings }: MappingPlan): number {
  return mappings.reduce((sum, { tags }) => sum + tags.length, 0);
}

export function renderPlanRemarks(plan: MappingPlan, { propertyCount = 0, wantsWrites = false } = {}): string[] {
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
      "Not made writable, since the server does not let this login write them:",
      plan.readOnly.map(({ path }) => path.join("/")),
    ),
    ...(wantsWrites && writable.length + plan.readOnly.length === 0
      ? ["--writable matches no tag that was added."]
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

export function renderNextSteps(routeName: string, link: ConnectionProfile, file: string | undefined): string[] {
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
