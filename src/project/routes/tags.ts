import { memoize } from "../../base/memoize.js";
import { booleanOf, settingOf, textOf } from "../../syntax/tree/settings.js";
import type { Block, Route } from "../../syntax/tree/tree.js";
import { blocksOfType } from "./route-types.js";

export interface Tag {
  readonly tag: Block;
  readonly mapping: Block;
  readonly name: string;
  /** Its own `SOURCE_TOPIC`, else its name under that of the mapping. Undefined if absent or known only to the broker. */
  readonly topic?: string;
  /** Its `DESTINATION_TOPIC`, which counts only while it is writable. */
  readonly writeTopic?: string;
  readonly isWritable: boolean;
}

/** The tags of all the mappings of a route of any type. */
export const tagsOf = memoize((route: Route): readonly Tag[] =>
  blocksOfType(route, "MAPPING").flatMap((mapping) => {
    const prefix = textOf(settingOf(mapping, "SOURCE_TOPIC")?.value);
    return blocksOfType(mapping, "TAG").map((tag): Tag => {
      const name = tag.name?.text ?? "";
      const own = settingOf(tag, "SOURCE_TOPIC");
      return {
        tag,
        mapping,
        name,
        topic: own || prefix === undefined ? textOf(own?.value) : `${prefix}/${name}`,
        writeTopic: textOf(settingOf(tag, "DESTINATION_TOPIC")?.value),
        isWritable: booleanOf(settingOf(tag, "WRITABLE")?.value) === true,
      };
    });
  }),
);
