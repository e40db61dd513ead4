/** Every kind of definition, in the order of a deploy: access rules go last, so that they cannot lock it out. */
export const KINDS = {
  python: { keywords: [], add: "-addPython", remove: "-removePython" },
  route: { keywords: ["ROUTE", "CONNECTOR"], add: "-addRoute", remove: "-removeRoute" },
  model: { keywords: ["MODEL"], add: "-addModel", remove: "-removeModel" },
  agent: { keywords: ["AGENT"], add: "-addAgent", remove: "-removeAgent" },
  action: { keywords: ["ACTION"], add: "-addAction", remove: "-removeAction" },
  thing: { keywords: ["THING"], add: "-addThing", remove: "-removeThing" },
  theme: { keywords: ["THEME"], add: "-addTheme", remove: "-removeTheme" },
  "theme-variant": { keywords: ["THEME_VARIANT"], add: "-addTheme", remove: undefined },
  panel: { keywords: ["PANEL"], add: "-addPanel", remove: "-removePanel" },
  visu: { keywords: ["VISU"], add: "-addVisu", remove: "-removeVisu" },
  rule: { keywords: ["RULE"], add: "-addRule", remove: "-removeRule" },
} as const satisfies Record<string, KindFacts>;

interface KindFacts {
  /** The words that may follow `DEFINE`. */
  readonly keywords: readonly string[];
  readonly add: string;
  /** Undefined where no command is known. */
  readonly remove: string | undefined;
}

export type DefinitionKind = keyof typeof KINDS;

/** The kinds that start with `DEFINE`. */
export type LotKind = Exclude<DefinitionKind, "python">;

export const KINDS_IN_ORDER = Object.keys(KINDS) as readonly DefinitionKind[];

const KIND_BY_KEYWORD = new Map<string, DefinitionKind>(
  KINDS_IN_ORDER.flatMap((kind) => KINDS[kind].keywords.map((keyword) => [keyword, kind] as const)),
);

export function kindAfterDefine(keyword: string): LotKind | undefined {
  const kind = KIND_BY_KEYWORD.get(keyword);
  return kind === "python" ? undefined : kind;
}

export function isDefinitionKind(word: string): word is DefinitionKind {
  return Object.hasOwn(KINDS, word);
}

/** What a message calls a definition of this kind. */
export function nounOfKind(kind: DefinitionKind): string {
  return kind === "python" ? "script" : kind;
}

/** `action/ScaleReading`: how flags, baselines and the history name a definition. */
export function keyOf({ kind, name }: { readonly kind: DefinitionKind; readonly name: string }): string {
  return `${kind}/${name}`;
}

/** Whether an operator can switch a definition of this kind off, which the broker marks with the line `DISABLE true`. */
export function mayBeDisabled(kind: DefinitionKind | undefined): boolean {
  return kind === "action" || kind === "route" || kind === "agent";
}

/** The kinds whose names the broker keeps in one list with those of another. */
const SHARES_NAMES_WITH: Partial<Record<DefinitionKind, DefinitionKind>> = { agent: "route", visu: "panel" };

/** Equal for two definitions of which a broker may keep only one. Whether it tells `Fill` from `fill` is not known. */
export function nameSpaceKeyOf({ kind, name }: { readonly kind: DefinitionKind; readonly name: string }): string {
  return keyOf({ kind: SHARES_NAMES_WITH[kind] ?? kind, name: name.toLowerCase() });
}
