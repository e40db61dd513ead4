import { memoize } from "../../../src/base/memoize.js";
import { asNamespace } from "../../../src/project/settings.js";
import type { TopicPattern } from "../../../src/project/topics/pattern.js";

/** For each prefix such as `plc/<line>/`, the filter for what lies under it. */
export const filtersUnder = memoize((prefixes: readonly string[]): TopicPattern[] =>
  prefixes.map((prefix) => `${asNamespace(prefix)}#`.split("/")),
);
