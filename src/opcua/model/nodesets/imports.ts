// Turns a model's `namespaces` and `imports` into nodeset files and aliases.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { LotError } from "../../../base/errors.js";
import { didYouMean } from "../../../base/near-miss.js";
import { parseDate } from "../../built-in-types.js";
import { pathOfKey, type ImportEntry, type ModelDocument } from "../document/document.js";
import type { Findings } from "../document/findings.js";
import { UA_URI } from "../graph/graph.js";
import {
  catalogue,
  defines,
  findNodesetFile,
  loadFromCatalogue,
  loadNodesetFile,
  withRequiredFiles,
  type NodesetFile,
} from "../../nodeset/nodeset-file.js";

export interface Imports {
  readonly files: readonly NodesetFile[];
  /** The paths of the imported files that do not come with node-opcua, including those that could not be read. */
  readonly ownPaths: readonly string[];
  /** An alias whose nodeset could not be loaded maps to `undefined`, so that its names cause no further errors. */
  readonly uriByAlias: ReadonlyMap<string, string | undefined>;
}

export async function loadImports(document: ModelDocument, folder: string, findings: Findings): Promise<Imports> {
  const uriByAlias = new Map<string, string | undefined>([["ua", UA_URI]]);
  const wanted: NodesetFile[] = [];
  const aliases = catalogue().map(({ name }): string => name);

  for (const { name, at } of document.namespaces ?? []) {
    if (name === "ua") continue;
    const uri = catalogue().find((each) => each.name === name)?.uri;
    const file = uri === undefined ? undefined : await loadFromCatalogue(uri);
    uriByAlias.set(name, uri);
    if (file) wanted.push(file);
    else {
      findings.error(at, `No companion model has the alias \`${name}\`.`, {
        help:
          didYouMean(name, aliases) ??
          `Use \`imports\` for a file of your own. The aliases are ${aliases.slice(1).join(", ")}.`,
      });
    }
  }

  for (const entry of document.imports ?? []) {
    if (uriByAlias.has(entry.alias) || aliases.includes(entry.alias)) {
      findings.error(pathOfKey(entry, "alias"), `The alias \`${entry.alias}\` is taken.`, { help: "Choose another." });
      if (!uriByAlias.has(entry.alias)) uriByAlias.set(entry.alias, undefined);
      continue;
    }
    const file = await loadImport(entry, folder, findings);
    uriByAlias.set(entry.alias, file && (entry.uri ?? file.models[0].modelUri));
    if (file) wanted.unshift(file);
  }
  const files = await withRequiredFiles(wanted, folder);
  const named = (document.imports ?? []).flatMap(({ filename }) => (filename ? resolve(folder, filename) : []));
  const found = files.flatMap(({ path, isFromCatalogue }) => (isFromCatalogue ? [] : path));
  return { files, ownPaths: [...new Set([...named, ...found])], uriByAlias };
}

async function loadImport(entry: ImportEntry, folder: string, findings: Findings): Promise<NodesetFile | undefined> {
  const { uri, filename, sha256, publicationDate } = entry;
  let file: NodesetFile | undefined;
  if (filename !== undefined) {
    try {
      file = loadNodesetFile(resolve(folder, filename));
    } catch (error) {
      if (!(error instanceof LotError)) throw error;
      findings.error(pathOfKey(entry, "filename"), error.message, { help: error.hint });
    }
  } else if (uri !== undefined) {
    file = findNodesetFile(uri, folder) ?? (await loadFromCatalogue(uri));
    if (!file) findings.error(pathOfKey(entry, "uri"), `No NodeSet2 file beside the model or in deps/ defines ${uri}.`);
  } else findings.missingKey(entry.at, "An import needs `uri` or `filename`.");
  if (!file) return undefined;

  if (uri !== undefined && !defines(file, uri)) {
    findings.error(pathOfKey(entry, "uri"), `The file defines ${file.models[0].modelUri}, not ${uri}.`);
    return undefined;
  }
  if (sha256 !== undefined) {
    const digest = createHash("sha256").update(readFileSync(file.path)).digest("hex");
    if (digest !== sha256.toLowerCase())
      findings.error(pathOfKey(entry, "sha256"), `The file has another SHA-256: ${digest}.`);
  }
  if (publicationDate !== undefined) {
    const oldest = parseDate(publicationDate);
    const published = file.models[0].publicationDate?.getTime() ?? NaN;
    const at = pathOfKey(entry, "publicationDate");
    if (!oldest) findings.error(at, `\`${publicationDate}\` is not an ISO 8601 date.`);
    else if (Number.isNaN(published)) findings.error(at, "The file does not say when it was published.");
    else if (published < oldest.getTime()) {
      findings.error(at, `The file is older: it was published on ${new Date(published).toISOString().slice(0, 10)}.`);
    }
  }
  return file;
}
