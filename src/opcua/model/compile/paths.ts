// Paths such as `/ua:Objects/di:DeviceSet`, `$Arm/robotics:Axes` and `Arm/di:ParameterSet/Flow.ua:EURange`.
import { didYouMean } from "../../../base/near-miss.js";
import { listed } from "../../../base/text.js";
import { showPath, type Build } from "./build.js";
import type { YamlPath } from "../document/document.js";
import { isInType, type UaNode } from "../graph/graph.js";
import { findMember, membersNamed } from "../members/members.js";

export interface PathOptions {
  /** The node under which the path is written. */
  readonly from?: UaNode;
  /** Create the optional members along the path. */
  readonly addsOptionals?: boolean;
}

export function resolvePath(
  build: Build,
  path: string,
  at: YamlPath,
  { from, addsOptionals = false }: PathOptions = {},
): UaNode | undefined {
  if (path === "/") return from ?? build.rootFolder;
  const [first = "", ...rest] = stepsOf(path);
  let node = first === "" ? build.rootFolder : findStart(build, first, at, { from, addsOptionals });
  for (const step of rest) node &&= findMember(build, node, step, at, addsOptionals);
  return node;
}

export function stepsOf(path: string): string[] {
  return path.replace(/(?<=.)\/$/, "").split(/[./]/);
}

function findStart(
  build: Build,
  step: string,
  at: YamlPath,
  { from, addsOptionals = false }: PathOptions,
): UaNode | undefined {
  const { names, findings, written } = build;
  const isAnchor = step.startsWith("$");
  const bare = step.replace(/^\$|^[^:]*:/, "");
  if (from && !isAnchor) {
    // A value written inside a node is for that node, so a typo must not set a node of that name elsewhere.
    const isHere = addsOptionals || membersNamed(build, from, step, at, addsOptionals)?.length !== 0;
    if (isHere) return findMember(build, from, step, at, addsOptionals);
  }
  const named = (written.get(isAnchor ? step : bare) ?? []).filter(
    (node) => !step.includes(":") || names.show(node) === step,
  );
  const [match, ...others] = likeliestOf(named, step);
  if (match && others.length === 0) return match;
  if (match) {
    const places = [match, ...others].slice(0, 4).map((node) => `\`${showPath(names, node)}\``);
    findings.error(
      at,
      `More than one node is named \`${step}\`: ${listed(places)}${others.length > 3 ? ", among others" : ""}.`,
      {
        help: "Start the path further up, or give the node a `$anchor` of its own.",
      },
    );
  } else if (!build.failedNames.has(bare)) {
    const folder = bare.replace(/Folder$/, "");
    const isStandard = membersNamed(build, build.rootFolder, folder, at, false)?.length === 1;
    findings.error(at, `Nothing in the model is named \`${step}\`.`, {
      help: isStandard ? `Start the path with \`/ua:${folder}\`.` : didYouMean(step, written.keys()),
    });
  }
  return undefined;
}

/** An anchor goes before a name, and an entry of `instances` or `objects` before a member of the same name. */
function likeliestOf(named: readonly UaNode[], step: string): readonly UaNode[] {
  const anchored = named.filter(({ entry }) => `$${entry?.$anchor ?? ""}` === step);
  const listedAtTop = named.filter((node) => node.entry?.at.length === 2 && !isInType(node));
  return [anchored, listedAtTop].find(({ length }) => length > 0) ?? named;
}
