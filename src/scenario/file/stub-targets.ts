// Everything outside the broker that a project calls or writes to, so that a typo in a stub or an expectation is found.
import { memoize } from "../../base/memoize.js";
import type { Project } from "../../project/project.js";
import { tagsOf } from "../../project/routes/tags.js";
import type { OutboundRequest } from "../../runtime/host.js";
import type { Definition } from "../../syntax/tree/tree.js";
import { expressionsOf, statementsOf } from "../../syntax/tree/walk.js";

export interface StubTarget {
  readonly kinds: readonly OutboundRequest["kind"][];
  /** `Owner.name`. */
  readonly key: string;
}

export const definitionsIn = memoize((project: Project): Definition[] =>
  project.entries.flatMap(({ definition }) => (definition && definition.kind !== "broken" ? [definition] : [])),
);

export const stubTargetsOf = memoize((project: Project): StubTarget[] => definitionsIn(project).flatMap(targetsIn));

function targetsIn(definition: Definition): StubTarget[] {
  const own = definition.name.text;
  if (definition.kind === "route") {
    return [
      ...tagsOf(definition).map(({ name }): StubTarget => ({ kinds: ["write"], key: `${own}.${name}` })),
      ...definition.blocks.flatMap(({ name, blocks }): StubTarget[] =>
        name && blocks.length === 0 ? [{ kinds: ["query", "forward"], key: `${own}.${name.text}` }] : [],
      ),
    ];
  }
  const rows = (definition.kind === "model" ? definition.storage : []).map(({ route, table }): StubTarget => ({
    kinds: ["row"],
    key: `${route.text}.${table?.text ?? own}`,
  }));
  const calls = [...statementsOf(definition), ...expressionsOf(definition)].flatMap((node): StubTarget[] => {
    if (node.kind === "storage") return [{ kinds: ["row"], key: `${node.route.text}.${node.table?.text ?? own}` }];
    if (node.kind === "access" && node.target.kind === "name" && node.suffixes[0]?.kind === "member") {
      return [{ kinds: ["status"], key: `${node.target.name.text}.${node.suffixes[0].name.text}` }];
    }
    if (node.kind === "get-model") return [{ kinds: ["call"], key: `${node.route.text}.${node.model.text}` }];
    if (node.kind !== "call-python" && node.kind !== "call-service") return [];
    return [{ kinds: [node.kind === "call-python" ? "python" : "call"], key: node.target.text }];
  });
  return [...rows, ...calls];
}
