// Asks a broker which items exist. Broker 1.x can list only its env values and secrets.
import { LotError } from "../../base/errors.js";
import { isDefinitionKind } from "../../base/kinds.js";
import { oneLine } from "../../base/text.js";
import { brokerDoes } from "../../language/broker-versions.js";
import { isRecord, jsonOrNothing } from "../../source/data/json-text.js";
import { canonicalKindOf, itemKeyOf, type BrokerItem, type ItemKind } from "../protocol/item.js";
import { fieldOf, namedValuesOf, textField } from "../protocol/lenient-json.js";
import { wholeWord } from "../protocol/reply.js";
import type { ListedItem, Owner } from "../protocol/snapshot.js";
import { TOPICS } from "../protocol/topics.js";
import { MISSING_RIGHTS_HINT, type BrokerSession } from "../session.js";

export interface BrokerListing {
  /** By `itemKeyOf`. */
  readonly items: ReadonlyMap<string, ListedItem>;
  /** The kinds for which the listing is complete. */
  readonly kinds: ReadonlySet<ItemKind>;
  /** Whether `-listEntities` was answered. */
  readonly hasDefinitions: boolean;
  /** Whether the list has more pages. No command to fetch them is known. */
  readonly isPaged: boolean;
}

/**
 * The kinds that `-listEntities` is known to cover. If it shows no item of another kind, it may just not list that
 * kind.
 */
const ALWAYS_LISTED: readonly ItemKind[] = ["python", "route", "model", "action"];
const LIST_VERBS = { agent: "-listAgents", thing: "-listThings", theme: "-listThemes", panel: "-listPanels" } as const;
const KIND_SYNONYMS = new Map([
  ["connector", "route"],
  ["visu", "panel"],
  ["pythonscript", "python"],
  ["script", "python"],
  ["thingtemplate", "thing"],
]);
/** A shorter timeout for list commands on broker 1.x, which may not answer a verb that it lacks. */
const TEXT_LIST_WAIT_MS = 3000;

/** Lists at least the kinds in `wanted`. `sought` are the items that the caller would create if they are missing. */
export async function listItems(
  session: BrokerSession,
  wanted: ReadonlySet<ItemKind>,
  sought: readonly BrokerItem[] = [],
): Promise<BrokerListing> {
  const entities = session.dialect === "text" ? undefined : await listEntities(session);
  const items = new Map((entities?.items ?? []).map((item) => [itemKeyOf(item), item]));
  const kinds = new Set(entities?.kinds);
  const add = (kind: ItemKind, values: ReadonlyMap<string, string | undefined> | undefined): void => {
    if (values) kinds.add(kind);
    for (const [name, value] of values ?? []) {
      items.set(itemKeyOf({ kind, name }), { kind, name, source: kind === "env" ? value : undefined });
    }
  };
  for (const kind of ["agent", "thing", "theme", "panel"] as const) {
    if (!entities || !wanted.has(kind) || kinds.has(kind)) continue;
    const reply = await session.ask({ verb: LIST_VERBS[kind] });
    if (reply.verdict === "success") add(kind, namedValuesOf(reply.data));
  }
  for (const kind of ["env", "secret"] as const) {
    const names = sought.filter((item) => item.kind === kind).map(({ name }) => name);
    if (wanted.has(kind)) add(kind, await listSettings(session, kind, names));
  }
  return { items, kinds, hasDefinitions: entities !== undefined, isPaged: entities?.isPaged ?? false };
}

/** Sends `-listEntities`. Undefined if the broker lacks that command, or its reply is not understood. */
async function listEntities(
  session: BrokerSession,
): Promise<{ items: ListedItem[]; kinds: ItemKind[]; isPaged: boolean } | undefined> {
  const verb = "-listEntities";
  const { verdict, message, data } = await session.ask({ verb });
  if (verdict === "unsupported") return undefined;
  if (verdict === "unanswered") throw session.noAnswerError(verb, message);
  if (verdict !== "success") {
    throw new LotError("refused", `${session.address.url} refused to list what it holds: ${session.redact(message)}`, {
      hint: MISSING_RIGHTS_HINT,
    });
  }
  const entries = Array.isArray(data) ? data : fieldOf(data, "entities");
  if (!Array.isArray(entries)) return undefined;
  const items = entries.flatMap((entry): ListedItem[] => {
    const [kind, name] = [kindNamed(textField(entry, "type", "kind") ?? ""), textField(entry, "name")];
    const origin = fieldOf(entry, "origin");
    if (kind === undefined || name === undefined) return [];
    return [{ kind, name: oneLine(name), owner: ownerIn(origin), isAdHoc: textField(origin, "kind") === "adhoc" }];
  });
  // An entry that is not understood could be of any kind, so then only the kinds that do appear count as listed.
  const isUnderstood = items.length === entries.length;
  if (!isUnderstood && items.length === 0) return undefined;
  const kinds = [...(isUnderstood ? ALWAYS_LISTED : []), ...items.map(({ kind }) => kind)];
  return { items, kinds, isPaged: Boolean(fieldOf(data, "next_cursor", "nextCursor")) };
}

function kindNamed(word: string): ItemKind | undefined {
  const plain = word.toLowerCase().replace(/[^a-z]/g, "");
  const kind = plain === "themevariant" ? "theme-variant" : (KIND_SYNONYMS.get(plain) ?? plain);
  return isDefinitionKind(kind) ? canonicalKindOf(kind) : undefined;
}

function ownerIn(origin: unknown): Owner | undefined {
  const kind = textField(origin, "kind")?.toLowerCase();
  return kind === "project" || kind === "thing"
    ? { kind, name: oneLine(textField(origin, kind, "name") ?? "?") }
    : undefined;
}

/** The broker project that owns each definition, by `itemKeyOf`, from the retained ownership topic. */
export function projectOwners(session: BrokerSession): Map<string, Owner> {
  const ownership = jsonOrNothing(session.mirror.payloads.get(TOPICS.ownership)?.payload ?? "");
  const owners = new Map<string, Owner>();
  for (const [key, origin] of Object.entries(isRecord(ownership) ? ownership : {})) {
    const cut = key.indexOf(":");
    const [kind, project] = [kindNamed(key.slice(0, cut)), textField(origin, "project")];
    if (kind && project)
      owners.set(itemKeyOf({ kind, name: key.slice(cut + 1) }), { kind: "project", name: oneLine(project) });
  }
  return owners;
}

/**
 * The names of a broker's env values or secrets, with the values of env. Undefined if the broker gives no list, or if
 * its reply mentions one of `sought` in a form that was not parsed: a secret that is wrongly taken for absent gets
 * overwritten.
 */
export async function listSettings(
  session: BrokerSession,
  kind: "env" | "secret",
  sought: readonly string[] = [],
): Promise<Map<string, string | undefined> | undefined> {
  const command = { verb: kind === "env" ? "-listEnv" : "-listSecrets" };
  const isText = session.dialect === "text";
  if (isText && brokerDoes("have-env-and-secrets", session.version) === false) return undefined;
  const { verdict, message, data } = await (isText
    ? session.send(command, Math.min(session.timing.timeoutMs, TEXT_LIST_WAIT_MS))
    : session.ask(command));
  if (verdict !== "success") return undefined;
  const found = namedValuesOf(data) ?? (isText ? settingsInSentence(message) : undefined);
  const said = `${message} ${JSON.stringify(data ?? "")}`;
  const envValues = kind === "env" ? [...(found?.values() ?? [])].join("\n") : "";
  const isMissed = (name: string): boolean =>
    !found?.has(name) && wholeWord(name).test(said) && !wholeWord(name).test(envValues);
  return sought.some(isMissed) ? undefined : found;
}

/** Reads `Secrets: A, B`, or one `NAME=value` a line. Undefined unless every part is understood. */
function settingsInSentence(sentence: string): Map<string, string | undefined> | undefined {
  const found = new Map<string, string | undefined>();
  if (/^(?:no|0) (?:secret|env|variable)/i.test(sentence)) return found;
  for (const part of sentence.replace(/^[^:=\n]*:/, "").split(/\n|,\s*(?=\w+(?:=|,|\.?$))/)) {
    if (/^\s*(?:\(?none\)?\.?)?\s*$/i.test(part)) continue;
    const [, name, value] = /^[\s*-]*(\w+)(?:\s*=\s*(.*)|\.?\s*)$/.exec(part.trimEnd()) ?? [];
    if (name === undefined) return undefined;
    found.set(name, value);
  }
  return found;
}
