// Gives each node its id. A number that the symbols file holds is never given to another node.
import { groupBy } from "../../../base/group-by.js";
import { listed } from "../../../base/text.js";
import { GUID } from "../../../language/literals/node-id.js";
import { pathOfKey } from "../document/document.js";
import { isPlaceholder, isType, ownedChildrenOf, type UaNode } from "../graph/graph.js";
import type { SymbolRow, Symbols } from "../symbols-file.js";
import { yamlPathOf, showPath, type Build } from "./build.js";
import { BASE64 } from "./convert-value.js";

const FIRST_ID = 1000;

/** `ordered` has each parent before its children. The result has every row of `known`, and the new ones. */
export function assignNodeIds(build: Build, ordered: readonly UaNode[], known: Symbols): Symbols {
  const symbols = new Map<string, SymbolRow>(known);
  const used = new Set([...known.values()].map(({ id }) => id));
  let next = FIRST_ID;
  const freeId = (): number => {
    while (used.has(next)) next++;
    return next;
  };
  const symbolOf = chooseSymbols(build, ordered, known, freeId);
  const holders = new Map<string, UaNode>();

  for (const node of ordered) {
    let identifier = writtenIdOf(build, node) ?? derivedIdOf(node);
    if (identifier === undefined) {
      const symbol = symbolOf.get(node) ?? "";
      const id = symbols.get(symbol)?.id ?? freeId();
      used.add(id);
      symbols.set(symbol, { id, nodeClass: node.nodeClass });
      identifier = `i=${id}`;
    }
    const holder = holders.get(identifier);
    if (
      holder &&
      (node.entry?.nodeId !== undefined ||
        node.parent?.id?.identifier !== holder.parent?.id?.identifier ||
        node.parent === holder.parent)
    ) {
      const both = [holder, node].map((each) => `\`${showPath(build.names, each)}\``);
      build.findings.error(yamlPathOf(node), `${listed(both)} both have the NodeId \`${identifier}\`.`, {
        help: "Give one of them another `nodeId`.",
      });
    }
    holders.set(identifier, node);
    node.id = { uri: build.names.ownUri, identifier };
  }
  return symbols;
}

function writtenIdOf({ findings }: Build, { entry }: UaNode): string | undefined {
  if (entry?.nodeId === undefined) return undefined;
  const [, kind, text = ""] = /^([sgb])=(\P{Cc}+)$/u.exec(entry.nodeId) ?? [];
  if (kind === "g" && GUID.test(text)) return `g=${text.toUpperCase()}`;
  if ((kind === "s" && text.trim() === text) || (kind === "b" && BASE64.test(text))) return entry.nodeId;
  findings.error(
    pathOfKey(entry, "nodeId"),
    `\`${entry.nodeId}\` is not \`s=\` and text, \`g=\` and a GUID, or \`b=\` and Base64.`,
    {
      help: /(^|;)i=/.test(entry.nodeId)
        ? "To choose a number, write it in the symbols file."
        : "Write it without `ns=`, as in `s=Mixer`.",
    },
  );
  return undefined;
}

/** The children of `s=Mixer` are `s=Mixer-Speed` and so on. */
function derivedIdOf({ parent, name }: UaNode): string | undefined {
  return parent?.isOwn && parent.id?.identifier.startsWith("s=") ? `${parent.id.identifier}-${name.text}` : undefined;
}

/** A symbol is the chain of names from the topmost node of the model. */
function chooseSymbols(
  build: Build,
  ordered: readonly UaNode[],
  known: Symbols,
  freeId: () => number,
): Map<UaNode, string> {
  const symbolOf = new Map<UaNode, string>();
  const taken = new Set<string>();

  function nameSiblings(siblings: readonly UaNode[], prefix: string): void {
    const byPlain = groupBy(siblings, ({ name }) => prefix + wordOf(name.text));
    const overlapping = overlappingSymbols(build, byPlain, prefix, known);
    for (const [plain, sameNamed] of byPlain) {
      const longFor = (node: UaNode): string => `${plain}__${distinctionOf(build, node)}`;
      // Of several nodes with the same name, one has the plain symbol: the one whose long symbol the file does not
      // list.
      const unlisted = sameNamed.filter((node) => !known.has(longFor(node)) && !overlapping.has(plain));
      if (unlisted.length > 1 && known.has(plain)) {
        const lines = unlisted.map((node) => `\`${longFor(node)},${freeId()},${node.nodeClass}\``);
        build.findings.error(
          yamlPathOf(unlisted.findLast(({ entry }) => entry) ?? unlisted[0]),
          `Several nodes now have the symbol \`${plain}\`, and lot cannot tell which of them had its NodeId.`,
          {
            help: `Rename the new node, or add its line to the symbols file: ${listed(lines, "or")}.`,
          },
        );
      }
      for (const node of sameNamed) {
        let symbol = node === unlisted[0] ? plain : longFor(node);
        while (taken.has(symbol)) symbol += "_";
        taken.add(symbol);
        symbolOf.set(node, symbol);
        nameSiblings(
          ownedChildrenOf(node).map((child) => child.node),
          `${symbol}_`,
        );
        nameSiblings(node.encodings ?? [], `${symbol}_Encoding_`);
      }
    }
  }
  const encodings = new Set(ordered.flatMap((node) => node.encodings ?? []));
  nameSiblings(
    ordered.filter((node) => !node.parent?.isOwn && !encodings.has(node)),
    "",
  );
  return symbolOf;
}

/**
 * The plain symbols that these siblings must not take. A node `a_b` would share its symbol with a member `b` of its
 * sibling `a`, so of two such siblings only one has its plain symbol: the one that was numbered first, or else `a`.
 */
function overlappingSymbols(
  { names }: Build,
  byPlain: ReadonlyMap<string, readonly UaNode[]>,
  prefix: string,
  known: Symbols,
): Set<string> {
  const overlapping = new Set<string>();
  for (const [plain, sameNamed] of byPlain) {
    if (sameNamed.every(({ name }) => name.uri !== names.ownUri)) continue;
    for (let end = plain.indexOf("_", prefix.length + 1); end !== -1; end = plain.indexOf("_", end + 1)) {
      const shorter = plain.slice(0, end);
      if (known.has(shorter)) overlapping.add(plain);
      else if (byPlain.has(shorter)) overlapping.add(known.has(plain) ? shorter : plain);
    }
  }
  return overlapping;
}

function wordOf(text: string): string {
  return text.replace(/[^\p{L}\p{N}_]/gu, "");
}

/** What tells a node from another of the same name: being a type or a placeholder, its namespace, or its folder. */
function distinctionOf({ names }: Build, node: UaNode): string {
  if (isType(node)) return "Type";
  const folders: string[] = [];
  for (let each = node.parent; each?.parent && !each.isOwn; each = each.parent) folders.unshift(each.name.text);
  const alias = node.name.uri === names.ownUri ? "own" : names.aliasOf(node.name.uri);
  return [...folders, alias, ...(isPlaceholder(node) ? ["Placeholder"] : [])].map(wordOf).join("_");
}
