// What differs between versions of the broker. No other file compares version numbers.

/** Whether a broker of this version behaves so. Undefined if that is not known, as it mostly is without a version. */
export function brokerDoes(name: BehaviourName, version: string | undefined): boolean | undefined {
  const { yes = [], no = [], withoutVersion }: Behaviour = BEHAVIOURS[name];
  if (version === undefined) return withoutVersion;
  const contains = ({ from, before }: VersionRange): boolean =>
    (from === undefined || isAtLeast(version, from)) && (before === undefined || !isAtLeast(version, before));
  if (yes.some(contains)) return true;
  return no.some(contains) ? false : undefined;
}

export type BehaviourName = keyof typeof BEHAVIOURS;

/** For a version that is in neither list, the answer is not known. */
interface Behaviour {
  readonly yes?: readonly VersionRange[];
  readonly no?: readonly VersionRange[];
  /** The answer when no version is given, where we assume one. */
  readonly withoutVersion?: boolean;
  /** How we know. */
  readonly basis: string;
}

/** `from` is inclusive and `before` exclusive; a missing bound is open. */
interface VersionRange {
  readonly from?: string;
  readonly before?: string;
}

const VERSION_1: VersionRange = { before: "2" };
const VERSION_2_14: VersionRange = { from: "2.14", before: "2.15" };

const VERSION_2_22_0: VersionRange = { from: "2.22", before: "2.22.1" };
const NEXT_RELEASE: VersionRange = { from: "2.22.21" };

/** For what the reference for build 2.22.21-rc is the first to describe. */
const NEW_IN_NEXT_RELEASE = {
  yes: [NEXT_RELEASE],
  no: [{ before: "2.22.1" }],
  withoutVersion: false,
  basis: "The reference for build 2.22.21-rc says so. The one for 2.22.1-rc does not.",
};

const BEHAVIOURS = {
  // The language
  "take-old-forms": {
    yes: [VERSION_1],
    basis: "The manual and the samples for 1.x use them. The references for 2.x do not mention them.",
  },
  "refuse-prefix-trim-and-object-literals": {
    yes: [{ from: "2" }],
    basis: "The references for 2.x name both as mistakes.",
  },
  "take-newer-forms": NEW_IN_NEXT_RELEASE,
  "read-missing-json-key-as-empty": {
    ...NEW_IN_NEXT_RELEASE,
    basis: "The reference for build 2.22.21-rc says so. In earlier ones a missing key reads as the text `null`.",
  },
  "refuse-keyword-as-model-name": {
    yes: [{ from: "2.21" }],
    no: [VERSION_1],
    basis: "The reference for 2.21 says so.",
  },
  "run-escaped-quotes": {
    yes: [VERSION_2_14],
    basis: 'A user ran `\\"` in the middle of a string on 2.14.3. The reference for 2.21 forbids it.',
  },
  "fail-on-joined-escaped-quote": {
    yes: [{ from: "2.14" }],
    no: [VERSION_1],
    basis: 'A user saw a string that ends in `\\"` and is joined with `+` fail on 2.14.3. Later references agree.',
  },
  "fail-on-json-of-python-result": {
    yes: [VERSION_2_14],
    no: [VERSION_1, { from: "2.21" }],
    basis: "A user saw `GET JSON` fail on such a result on 2.14.3. The documents for 1.x and 2.21 show it working.",
  },
  "fail-on-cast-json-of-python-result": {
    yes: [VERSION_2_22_0],
    basis: "A user saw such a read fail on 2.22.0 if it has a cast, and is in brackets or reads a copy of the result.",
  },
  "miscompile-valid-forms": {
    yes: [VERSION_2_22_0],
    no: [VERSION_1],
    basis: "The forms that the lint rule `miscompiled-form` finds were reported on 2.22 only.",
  },
  "have-things": {
    yes: [{ from: "2.21.16" }],
    no: [{ before: "2.21" }],
    basis: "They are in the reference for 2.21.16, and in no source for 2.14 or 1.x.",
  },

  // At run time
  "check-arithmetic": NEW_IN_NEXT_RELEASE,
  "parse-timestamp-and-array-casts": NEW_IN_NEXT_RELEASE,
  "keep-python-types": NEW_IN_NEXT_RELEASE,
  "wait-for-model-topics": NEW_IN_NEXT_RELEASE,
  "merge-published-models": NEW_IN_NEXT_RELEASE,
  "limit-tag-writes": NEW_IN_NEXT_RELEASE,
  "divide-cast-reads-as-ints": {
    yes: [VERSION_2_14],
    no: [NEXT_RELEASE],
    basis: "A user saw it on 2.14.3. The reference for build 2.22.21-rc is the first to rule it out.",
  },
  "drop-field-named-unit": { yes: [VERSION_2_14], no: [NEXT_RELEASE], basis: "A user saw it on 2.14.3." },
  "take-only-text-for-python": { yes: [VERSION_2_22_0], no: [NEXT_RELEASE], basis: "A user saw it on 2.22.0." },
  "ignore-divisor-brackets": { yes: [VERSION_2_22_0], no: [NEXT_RELEASE], basis: "A user saw it on 2.22.0." },
  "ignore-model-retain": { yes: [VERSION_2_22_0], no: [NEXT_RELEASE], basis: "A user saw it on 2.22.0." },
  "drop-unassigned-timestamps": { yes: [VERSION_2_22_0], no: [NEXT_RELEASE], basis: "A user saw it on 2.22.0." },

  // Routes
  "refuse-single-quoted-numbers": {
    yes: [{ from: "2.14" }],
    no: [VERSION_1],
    basis: "A user saw 2.14 refuse a bridge for one. The samples for 1.x are written that way.",
  },
  "escape-sql-placeholders": {
    yes: [{ from: "2.22.7" }],
    no: [{ before: "2.22" }],
    basis: "It first appears in the reference for build 2.22.7-rc. Those before 2.22 describe pasting the text in.",
  },
  "have-only-known-route-types": {
    yes: [{ before: "2.23" }],
    withoutVersion: true,
    basis: "The reference for 2.22.47 lists them all. No source for an older version has another but `AGENT`.",
  },
  "need-serial-connection-type": {
    yes: [{ before: "2.22.1" }],
    no: [{ from: "2.22.47" }],
    basis: "The manual and the reference for 2.22.0 require it on `MODBUS_SERIAL`. The one for 2.22.47 does not.",
  },
  "have-agent-routes": {
    no: [{ from: "2.21" }],
    basis: "`DEFINE AGENT` came with 2.21 to replace the route type `AGENT`, which the list for 2.22 no longer has.",
  },

  // Access rules
  "have-locked-rules": {
    yes: [{ from: "2.14.2" }],
    no: [{ before: "2.14.2" }],
    basis: "The reference for 2.21 lists them. We take them to be as old as the priorities that are reserved for them.",
  },
  "reserve-low-priorities": {
    yes: [{ from: "2.14.2" }],
    no: [{ before: "2.14.2" }],
    basis: "A user saw 2.14.2 refuse the priorities 0 to 99, and the references agree. The manual for 1.x uses 1.",
  },
  "limit-high-priorities": {
    yes: [{ from: "2.14.2" }],
    no: [VERSION_1],
    basis: "The references for 2.x give the limit. The manual for 1.x gives none.",
  },
  "always-admit-root": {
    yes: [{ from: "2" }],
    no: [VERSION_1],
    withoutVersion: true,
    basis: "The references for 2.x say that no rule keeps `root` from connecting or from sending commands.",
  },
  "check-rule-scopes": {
    yes: [{ from: "2.21" }],
    no: [VERSION_1],
    basis: "The reference for 2.21 lists the scopes, and which need `TO TOPIC`. The manual for 1.x calls it optional.",
  },
  "give-opposite-verdict-without-else": {
    yes: [{ from: "2.21" }],
    basis: "The reference for 2.21 says so. The manual for 1.x reads as if the next rule were asked.",
  },
  "have-fixed-permission-tags": {
    yes: [{ from: "2.21" }],
    no: [VERSION_1],
    basis: "The reference for 2.21 lists them all. On 1.x a site can make its own.",
  },
  "have-user-groups": {
    yes: [{ from: "2.22" }],
    no: [VERSION_1],
    basis: "The reference for 2.22 has `USER IN GROUP`. The manual for 1.x does not.",
  },

  // Commands
  "have-python": {
    yes: [{ from: "1.7.1" }],
    no: [{ before: "1.7.1" }],
    basis: "The vendor documents Python scripts from this version.",
  },
  "have-env-and-secrets": {
    yes: [{ from: "1.9.3" }],
    no: [{ before: "1.9.3" }],
    basis: "The vendor documents them from this version.",
  },
  "reply-in-json": {
    yes: [{ from: "2.22" }],
    no: [VERSION_1],
    basis: "Broker 1.x replies in sentences, and 2.22 in JSON. The release that changed this is not known.",
  },
} satisfies Record<string, Behaviour>;

/** Missing parts are 0, and a suffix such as `-rc` is ignored. */
function isAtLeast(version: string, bound: string): boolean {
  const [have, want] = [partsOf(version), partsOf(bound)];
  for (let index = 0; index < Math.max(have.length, want.length); index++) {
    const difference = (have[index] ?? 0) - (want[index] ?? 0);
    if (difference !== 0) return difference > 0;
  }
  return true;
}

function partsOf(version: string): number[] {
  return (/\d+(?:\.\d+)*/.exec(version)?.[0] ?? "0").split(".").map(Number);
}
