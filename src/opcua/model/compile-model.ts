// Compiles a YAML model to nodes with ids. It reports every mistake that it can in one run, and writes nothing.
import { dirname, resolve } from "node:path";
import type { Diagnostic } from "../../base/diagnostic.js";
import type { YamlFile } from "../../source/data/yaml-file.js";
import { loadYamlFile } from "../../workspace/data-file.js";
import { parseDate } from "../built-in-types.js";
import { CompileAborted, type Build } from "./compile/build.js";
import { inCreationOrder } from "./compile/creation-order.js";
import { applyInitializers } from "./compile/initializers.js";
import { addInstances } from "./compile/instances.js";
import { assignNodeIds } from "./compile/node-ids.js";
import { addWrittenReferences, repeatDeclaredReferences } from "./compile/references.js";
import { declareTypes } from "./compile/types.js";
import type { ModelDocument } from "./document/document.js";
import { Findings } from "./document/findings.js";
import { readDocument } from "./document/read-document.js";
import { UA_URI, type UaNode } from "./graph/graph.js";
import { Names } from "./graph/names.js";
import { addAllMembers, addDirectMembers } from "./members/add-members.js";
import { addLateMembers, finishMembers } from "./members/finish-members.js";
import { graphOfNodesets } from "./nodesets/graph-of-nodesets.js";
import { loadImports, type Imports } from "./nodesets/imports.js";
import { defines, type NodesetFile } from "../nodeset/nodeset-file.js";
import { loadSymbols, symbolsPathOf, type Symbols } from "./symbols-file.js";

export interface OpcuaModel {
  /** The absolute path of the YAML file. */
  readonly path: string;
  readonly uri: string;
  readonly version: string;
  readonly publicationDate: Date;
  readonly documentation: ModelDocument["documentation"];
  /** Its own nodes, each parent before its children. */
  readonly nodes: readonly UaNode[];
  /** The nodes of the nodesets that it builds on. */
  readonly foreignNodes: readonly UaNode[];
  /** Those nodesets, each after the ones that it needs. */
  readonly nodesets: readonly NodesetFile[];
  readonly names: Names;
  /** All that the symbols file must hold from now on, and whether that is more than it held. */
  readonly symbols: Symbols;
  readonly hasNewSymbols: boolean;
}

export interface CompiledModel {
  /** Absent if there is an error. */
  readonly model?: OpcuaModel;
  readonly diagnostics: readonly Diagnostic[];
  /** The user's own NodeSet2 files that the model imports, including those that could not be read. */
  readonly importedPaths: readonly string[];
}

export async function compileOpcuaModel(file: string): Promise<CompiledModel> {
  const path = resolve(file);
  const yaml = loadYamlFile(path);
  const findings = new Findings(yaml);
  const isYaml = yaml.diagnostics.every(({ severity }) => severity !== "error");
  const document = isYaml ? readDocument(yaml.value, findings) : undefined;
  const imports = document && (await loadImports(document, dirname(path), findings));
  let model: OpcuaModel | undefined;
  try {
    if (document && imports) model = buildModel(path, yaml, document, imports, findings);
  } catch (error) {
    if (!(error instanceof CompileAborted)) throw error;
  }
  return {
    model: findings.hasErrors ? undefined : model,
    diagnostics: [...yaml.diagnostics, ...findings.diagnostics],
    importedPaths: imports?.ownPaths ?? [],
  };
}

function buildModel(
  path: string,
  yaml: YamlFile,
  document: ModelDocument,
  imports: Imports,
  findings: Findings,
): OpcuaModel {
  const { namespaceUri: uri = "", documentation } = document;
  if (imports.files.some((each) => defines(each, uri))) {
    findings.error(["namespaceUri"], "This namespace belongs to a model that this one builds on.", {
      help: "Choose a URI of your own.",
    });
  } else if (uri !== "" && !/^[a-z][a-z\d+.-]*:[^\s\p{Cc}]+$/iu.test(uri)) {
    findings.error(["namespaceUri"], `\`${uri}\` is not a URI.`, {
      help: "Write one such as `http://plant.example/UA/Filler/`.",
    });
  }
  const publicationDate = parseDate(document.publicationDate ?? "1900-01-01");
  if (!publicationDate)
    findings.error(["publicationDate"], "This is not an ISO 8601 date.", { help: "Write one such as `2025-06-01`." });
  const version =
    document.version === undefined ? "0.0.0" : (yaml.sourceAtPath(["version"]) ?? String(document.version));

  const foreignNodes = graphOfNodesets(imports.files);
  const names = new Names(uri, imports.uriByAlias, foreignNodes, findings);
  const build = startBuild(yaml, names, foreignNodes, findings);
  const types = declareTypes(build, document);
  for (const type of types) addAllMembers(build, type);
  const instances = addInstances(build, document);
  applyInitializers(build, document);
  addLateMembers(build);
  addWrittenReferences(build, document);
  repeatDeclaredReferences(build);
  finishMembers(build);

  const nodes = inCreationOrder([...types, ...instances]);
  const known = loadSymbols(symbolsPathOf(path));
  const symbols = assignNodeIds(build, nodes, known);
  const hasNewSymbols = [...symbols].some(([symbol, { nodeClass }]) => known.get(symbol)?.nodeClass !== nodeClass);
  const header = { path, uri, version, publicationDate: publicationDate ?? new Date(0), documentation };
  return { ...header, nodes, foreignNodes, nodesets: imports.files, names, symbols, hasNewSymbols };
}

function startBuild(yaml: YamlFile, names: Names, foreignNodes: readonly UaNode[], findings: Findings): Build {
  const rootFolder = foreignNodes.find(({ id }) => id?.identifier === "i=84" && id.uri === UA_URI);
  if (!rootFolder) throw new Error("The standard nodeset has no Root folder.");
  const build: Build = {
    findings,
    names,
    ensureMembers(node) {
      addDirectMembers(build, node);
    },
    sourceTextAt: (at) => yaml.sourceAtPath(at),
    rootFolder,
    nodes: [],
    written: new Map(),
    failedNames: new Set(),
    incomplete: new Set(),
    opened: new Set(),
    literal: new Set(),
    selectedOptionals: new Set(),
    originOf: new Map(),
    templates: new Map(),
    variableTypeOf: new Map(),
    exposedFields: new Map(),
  };
  return build;
}
