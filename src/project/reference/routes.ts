// The reference of route types, their blocks and their settings.
import describedTypes from "#generated/route-reference.cjs";
import { asCode, listed } from "../../base/text.js";
import type { ReferenceEntry } from "../../language/reference/entry.js";
import { routeTypeNamed, type BlockFacts, type KeyFacts } from "../routes/route-types.js";
import type { DescribedBlock, DescribedType } from "./described-routes.js";
import { exampleWith } from "./setting-example.js";

export function routeEntries(): ReferenceEntry[] {
  return describedTypes.flatMap((type) => [
    ...typeEntries(type),
    ...type.blocks.flatMap((block) => blockEntries(type, block)),
  ]);
}

function typeEntries({ name, description, example, blocks }: DescribedType): ReferenceEntry[] {
  const notes = blocks.map(
    ({ name: block, keys }) =>
      `\`ADD ${block}\` takes ${keys.length > 0 ? listed(asCode(keys.map((key) => key.name))) : "keys that are not known"}.`,
  );
  const entry: ReferenceEntry = {
    term: name,
    kind: "route-type",
    group: "Route types",
    summary: description,
    example,
    notes,
  };
  const aliases = (routeTypeNamed(name)?.aliases ?? []).map((alias) => ({
    ...entry,
    term: alias,
    summary: `Another name of \`${name}\`. ${description}`,
    example: example.replace(`WITH TYPE ${name}`, `WITH TYPE ${alias}`),
  }));
  return [entry, ...aliases];
}

function blockEntries(type: DescribedType, block: DescribedBlock): ReferenceEntry[] {
  const facts = routeTypeNamed(type.name)?.blocks.get(block.name)?.();
  if (!facts) return [];
  const entry = (
    name: string,
    summary: string | undefined,
    key: string | undefined,
    notes: string[],
  ): ReferenceEntry => ({
    term: `${type.name}.${name}`,
    kind: "setting",
    group: `Settings of ${type.name}`,
    summary: summary ?? `Part of a \`${type.name}\` route.`,
    // There are over a thousand, and a reader looks at a few.
    get example() {
      return exampleWith(type, block, key);
    },
    notes,
  });
  const keys = block.keys.map(({ name, description }) => {
    const place = `It ${block.required.includes(name) ? "is required" : "stands"} under \`ADD ${block.name}\`.`;
    return entry(name, description, name, [place, ...valueNotes(facts.keys.get(name) ?? {})]);
  });
  return [entry(block.name, block.description, undefined, []), ...keys, ...wrongKeys(facts)];

  function wrongKeys({ wrongKeys: wrong }: BlockFacts): ReferenceEntry[] {
    return [...wrong].flatMap(([name, right]) => {
      const instead = keys.find(({ term }) => term === `${type.name}.${right[0] ?? ""}`);
      if (!instead) return [];
      const summary = `The broker does not read this key under \`ADD ${block.name}\`. Write ${listed(asCode(right))}.`;
      return [{ ...entry(name, summary, undefined, []), example: withWrongKeyNamed(instead.example, name, right[0]) }];
    });
  }
}

function withWrongKeyNamed(example: string, wrong: string, right = ""): string {
  return example.replace(new RegExp(`^ +WITH ${right} .*$`, "m"), `$& // not ${wrong}`);
}

function valueNotes({ enum: choices, minimum, maximum, default: byDefault }: KeyFacts): string[] {
  const bounds = [
    minimum === undefined ? [] : `at least ${minimum}`,
    maximum === undefined ? [] : `at most ${maximum}`,
  ].flat();
  return [
    choices ? `The known choices are ${listed(asCode(choices))}.` : [],
    bounds.length > 0 ? `It is ${listed(bounds)}.` : [],
    byDefault === undefined ? [] : `The default is \`${String(byDefault)}\`.`,
  ].flat();
}
