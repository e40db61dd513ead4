// What a broker runs now, as a version to replay. It only reads.
import { LotError } from "../base/errors.js";
import { keyOf } from "../base/kinds.js";
import { someOf } from "../base/text.js";
import { isSetting, itemKeyOf, labelOf } from "../broker/protocol/item.js";
import type { BrokerSession } from "../broker/session.js";
import { takeSnapshot } from "../broker/state/take-snapshot.js";
import type { LastSent } from "../deploy/history/last-sent.js";
import { showsSource } from "../deploy/plan/rewording.js";
import { isBuiltInRule } from "../language/access/built-in-rules.js";
import { entriesNamed } from "../project/lookup.js";
import type { Project } from "../project/project.js";
import type { Target } from "../project/settings.js";
import { filterOfTarget } from "../project/target-project.js";
import { projectOfSources } from "../scenario/replay/other-version.js";
import type { Version } from "../scenario/replay/replayed-version.js";

/** The kinds that take part in a run. */
const KINDS = ["python", "route", "model", "action", "thing", "rule"] as const;

/** `planned` is what a deploy would leave there: the project here, but for what the target's `only` and `skip` leave alone. */
export async function loadDeployedVersion(
  session: BrokerSession,
  here: Project,
  target: Target | undefined,
  lastSent: LastSent,
  warn: (message: string) => void,
): Promise<Version & { readonly planned: Project }> {
  const snapshot = await takeSnapshot(session, { kinds: [...KINDS, "env"] });
  const held = [...snapshot.held.values()].filter(
    (item) => !item.isUnconfirmed && item.owner?.kind !== "thing" && !isBuiltInRule(item, snapshot.version),
  );
  const { url } = session.address;
  const assumed: string[] = [];
  const definitions = held.flatMap((item) => {
    const { kind, name } = item;
    if (isSetting(kind) || !KINDS.some((each) => each === kind)) return [];
    const [local, sent] = [entriesNamed(here, kind, name)[0]?.source, lastSent.get(itemKeyOf(item))];
    const known = item.source ?? (kind === "python" && !sent?.isOutcomeUnknown ? sent?.source : undefined);
    // Another layout, or a credential that the broker has masked, is no change.
    const isLocal = local !== undefined && showsSource(kind, known, local);
    if (known !== undefined) return { kind, name, source: isLocal ? local : known };
    if (kind !== "python")
      throw new LotError(
        "unreachable",
        `${url} did not give the source of ${labelOf(item)}, so its version cannot run here.`,
      );
    assumed.push(name);
    return local === undefined ? [] : { kind, name, source: local };
  });
  if (assumed.length > 0) {
    warn(
      `A broker does not give scripts back, and this folder's history lacks ${someOf(assumed)}. The text here stands in, so a change in it does not show.`,
    );
  }
  const isSent = filterOfTarget(target ?? {});
  // The load of a broker project removes what its archive lacks.
  const kept = target?.project === undefined ? definitions.filter((each) => !isSent(each)) : [];
  const extra = definitions.filter(
    (each) => !kept.includes(each) && entriesNamed(here, each.kind, each.name).length === 0,
  );
  if (extra.length > 0) {
    const pruning = target?.project === undefined ? ", though a deploy without --prune leaves it" : "";
    warn(`Only the broker has ${someOf(extra.map(keyOf))}. Its outputs count as gone${pruning}.`);
  }
  const written = here.entries.filter(({ cell }) => !cell.expanded);
  const isWhole = kept.length === 0 && written.every(isSent);
  const planned = isWhole ? here : projectOfSources([...written.filter(isSent), ...kept], here, url);
  const env = held.flatMap(({ kind, name, source }) =>
    kind === "env" && source !== undefined ? [[name, source] as const] : [],
  );
  return { project: projectOfSources(definitions, here, url), env: Object.fromEntries(env), planned };
}
