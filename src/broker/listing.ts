// Asks a broker what exists. Broker 1.x cannot say, but for its env values and secrets.
import { LotError } from "../base/errors.js";
import { isDefinitionKind } from "../base/kinds.js";
import { oneLine } from "../base/text.js";
import { isAtLeast } from "../base/version.js";
import { familyOf, slotOf, type Item, type ItemKind } from "./item.js";
import { fieldOf, isFields, namedValuesOf, parseJson, textOf } from "./lenient.js";
import type { Session } from "./session.js";
import { TOPICS } from "./topics.js";

/** Who else answers for a definition. The broker undoes or refuses a change to it. */
export interface Owner {
  readonly kind: "project" | "thing";
  readonly name: string;
}

export interface Listed extends Item {
  readonly owner?: Owner;
  /** Whether the list says that no broker project owns it. */
  readonly isAdHoc?: boolean;
  /** Of an env value. */
  readonly source?: string;
}

export interface Listing {
  /** By slot. */
  readonly items: ReadonlyMap<string, Listed>;
  /** The kinds of which it names every item. */
  readonly kinds: ReadonlySet<ItemKind>;
  /** Whether `-listEntities` was answered. */
  readonly hasDefinitions: boolean;
  /** Whether the broker has more pages, for which no command is known. */
  readonly isPaged: boolean;
}

/** `-listEntities` is known to have these kinds. If it shows none of another kind, that may be its silence. */
const ALWAYS_LISTED: readonly ItemKind[] = ["python", "route", "model", "action"];
const LIST_VERBS = { agent: "-listAgents", thing: "-listThings", theme: "-listThemes", panel: "-listPanels" } as const;
const KIND_SYNONYMS = new Map([
  ["connector", "route"],
  ["visu", "panel"],
  ["pythonscript", "python"],
  ["script", "python"],
  ["thingtemplate", "thing"],
]);
/** Broker 1.x may not answer a verb that it lacks. */
const TEXT_LIST_WAIT_MS = 3000;

export async function listItems(session: Session, wanted: ReadonlySet<ItemKind>): Promise<Listing> {
  const entities = session.dialect === "text" ? undefined : await listEntities(session);
  const items = new Map((entities?.items ?? []).map((item) => [slotOf(item), item]));
  const kinds = new Set(entities ? [...ALWAYS_LISTED, ...entities.items.map(({ kind }) => kind)] : []);
  const add = (kind: ItemKind, values: ReadonlyMap<string, string | undefined> | undefined): void => {
    if (values) kinds.add(kind);
    for (const [name, value] of values ?? []) {
      items.set(slotOf({ kind, name }), { kind, name, source: kind === "env" ? value : undefined });
    }
  };
  for (const kind of ["agent", "thing", "theme", "panel"] as const) {
    if (!entities || !wanted.has(kind) || kinds.has(kind)) continue;
    const reply = await session.ask({ verb: LIST_VERBS[kind] });
    if (reply.verdict === "success") add(kind, namedValuesOf(reply.data));
  }
  for (const kind of ["env", "secret"] as const) {
    if (wanted.has(kind)) add(kind, await listSettings(session, kind));
  }
  return { items, kinds, hasDefinitions: entities !== undefined, isPaged: entities?.isPaged ?? false };
}

async function listEntities(session: Session): Promise<{ items: Listed[]; isPaged: boolean } | undefined> {
  const verb = "-listEntities";
  const { verdict, message, data } = await session.ask({ verb });
  if (verdict === "unsupported") return undefined;
  if (verdict === "unanswered") throw session.silence(verb, message);
  if (verdict !== "success") {
    throw new LotError("refused", `${session.address.url} refused to list what it holds: ${session.redact(message)}`, {
      hint: "The user needs the flag AllowedSystemConfiguration.",
    });
  }
  const entries = Array.isArray(data) ? data : fieldOf(data, "entities");
  if (!Array.isArray(entries)) return undefined;
  const items = entries.flatMap((entry): Listed[] => {
    const [kind, name] = [kindNamed(textOf(entry, "type", "kind") ?? ""), textOf(entry, "name")];
    const origin = fieldOf(entry, "origin");
    if (kind === undefined || name === undefined) return [];
    return [{ kind, name: oneLine(name), owner: ownerIn(origin), isAdHoc: textOf(origin, "kind") === "adhoc" }];
  });
  return { items, isPaged: Boolean(fieldOf(data, "next_cursor", "nextCursor")) };
}

function kindNamed(word: string): ItemKind | undefined {
  const plain = word.toLowerCase().replace(/[^a-z]/g, "");
  const kind = plain === "themevariant" ? "theme-variant" : (KIND_SYNONYMS.get(plain) ?? plain);
  return isDefinitionKind(kind) ? familyOf(kind) : undefined;
}

function ownerIn(origin: unknown): Owner | undefined {
  const kind = textOf(origin, "kind")?.toLowerCase();
  return kind === "project" || kind === "thing"
    ? { kind, name: oneLine(textOf(origin, kind, "name") ?? "?") }
    : undefined;
}

/** The broker projects that own definitions, by slot, from the retained topic. */
export function projectOwners(session: Session): Map<string, Owner> {
  const ownership = parseJson(session.mirror.facts.get(TOPICS.ownership)?.payload ?? "");
  const owners = new Map<string, Owner>();
  for (const [key, origin] of Object.entries(isFields(ownership) ? ownership : {})) {
    const cut = key.indexOf(":");
    const [kind, project] = [kindNamed(key.slice(0, cut)), textOf(origin, "project")];
    if (kind && project)
      owners.set(slotOf({ kind, name: key.slice(cut + 1) }), { kind: "project", name: oneLine(project) });
  }
  return owners;
}

/** Names, and for env their values. Undefined if the broker does not say. */
export async function listSettings(
  session: Session,
  kind: "env" | "secret",
): Promise<Map<string, string | undefined> | undefined> {
  const verb = kind === "env" ? "-listEnv" : "-listSecrets";
  if (session.dialect !== "text") {
    const reply = await session.ask({ verb });
    return reply.verdict === "success" ? namedValuesOf(reply.data) : undefined;
  }
  if (!isAtLeast(session.version ?? "1.9.3", "1.9.3")) return undefined;
  const reply = await session.send({ verb }, Math.min(session.timing.timeoutMs, TEXT_LIST_WAIT_MS));
  if (reply.verdict !== "success") return undefined;
  return namedValuesOf(reply.data) ?? settingsInSentence(reply.message);
}

/** Reads `Secrets: A, B`, or one `NAME=value` a line. Undefined unless every part is understood. */
function settingsInSentence(sentence: string): Map<string, string | undefined> | undefined {
  const found = new Map<string, string | undefined>();
  if (/^(?:no|0) /i.test(sentence)) return found;
  for (const part of sentence.replace(/^[^:=\n]*:/, "").split(/\n|,\s*(?=\w+(?:=|,|\.?$))/)) {
    if (/^\s*(?:\(?none\)?\.?)?\s*$/i.test(part)) continue;
    const [, name, value] = /^[\s*-]*(\w+)(?:\s*=\s*(.*)|\.?\s*)$/.exec(part.trimEnd()) ?? [];
    if (name === undefined) return undefined;
    found.set(name, value);
  }
  return found;
}
