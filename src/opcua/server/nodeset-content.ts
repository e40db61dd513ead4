// What the server holds for a model or a NodeSet2 file: its nodes, a value in every variable, and methods that answer.
import type * as Ua from "node-opcua";
import { allowsWriting, type Range } from "../built-in-types.js";
import { loadFullLibrary } from "../library.js";
import type { OpcuaModel } from "../model/compile-model.js";
import { renderUaNodeId } from "../model/graph/graph.js";
import { renderNodeset } from "../model/output/render-nodeset.js";
import { SERVED_NAMESPACE_INDEX } from "../model/tags-of-model.js";
import { linkNodes } from "../nodeset/link-nodes.js";
import { loadNodeset, nodesetOfModel } from "../nodeset/load-nodeset.js";
import { loadNodesetFile } from "../nodeset/nodeset-file.js";
import type { ReportActivity, ServerContent } from "./content.js";
import { loadRecords } from "./load-records.js";
import { reportWrites } from "./report-writes.js";
import type { SimulatedSignal } from "./simulate.js";
import { emptyVariant, firstVariant } from "./variants.js";

export function contentOfModel(model: OpcuaModel): ServerContent {
  return {
    async fill(space, report) {
      const file = loadNodesetFile(model.path, renderNodeset(model));
      await loadRecords(space, nodesetOfModel(file, [...model.nodesets, file]));
      // node-opcua's records have no place for `Executable`.
      for (const { id } of model.nodes.filter(({ isExecutable }) => isExecutable === false))
        (space.findNode(renderUaNodeId(id, () => SERVED_NAMESPACE_INDEX)) as Ua.UAMethod)._getExecutableFlag = () =>
          false;
      return bringToLife(space, report);
    },
  };
}

export async function contentOfNodeset(path: string): Promise<ServerContent> {
  const nodeset = await loadNodeset(path);
  const { warnings } = linkNodes(nodeset);
  return {
    serverUri: nodeset.namespaces[1] || undefined,
    async fill(space, report) {
      for (const warning of warnings) report(warning);
      await loadRecords(space, nodeset);
      return bringToLife(space, report);
    },
  };
}

function bringToLife(space: Ua.AddressSpace, report: ReportActivity): SimulatedSignal[] {
  const { NodeClass } = loadFullLibrary();
  const nodes = instancesIn(space);
  for (const node of nodes) if (node.nodeClass === NodeClass.Method) answerCalls(node as Ua.UAMethod, report);
  const variables = nodes.filter((node): node is Ua.UAVariable => node.nodeClass === NodeClass.Variable);
  giveFirstValues(variables, report);
  for (const variable of variables) reportWrites(variable, report);
  return variables.filter(isMeasurement).map((variable) => ({ variable, range: rangeOf(variable) }));
}

/**
 * The nodes below `Objects` that do not come from the standard nodeset. What lies under `Server` is left alone: an empty
 * list in a namespace's `DefaultRolePermissions` would hide that whole namespace.
 */
function instancesIn(space: Ua.AddressSpace): Ua.BaseNode[] {
  const { objects } = space.rootFolder;
  const found = new Set<Ua.BaseNode>([objects]);
  for (const node of found) {
    if (node !== objects.server)
      for (const child of node.findReferencesExAsObject("HierarchicalReferences")) found.add(child);
  }
  return [...found].filter(({ nodeId }) => nodeId.namespace !== 0);
}

function rangeOf(variable: Ua.UAVariable): Range | undefined {
  const ranges = ["EURange", "InstrumentRange"].map(
    (name) => variable.getPropertyByName(name, 0)?.readValue().value.value as Range | null | undefined,
  );
  return ranges.find(
    (range): range is Range =>
      range !== undefined && range !== null && range.low < range.high && Number.isFinite(range.low + range.high),
  );
}

/** A real machine's variables have values, so a client must not find these Bad or Uncertain. */
function giveFirstValues(variables: readonly Ua.UAVariable[], report: ReportActivity): void {
  const given = new Map(variables.map((variable) => [variable, variable.readValue().clone()]));
  const filled = new Set<Ua.BaseNode | null>();
  const unsendable = new Set<string>();
  for (const [variable, { statusCode, value }] of given) {
    // Where the file has no value, node-opcua's loader makes one up that heeds neither a range nor an array's length.
    const isMissing =
      !statusCode.isGood() || value.value === null || Reflect.get(variable, "valueWasSynthesized") === true;
    // Filling a structure resets the variables of its fields.
    if (!isMissing && !filled.has(variable.parent)) continue;
    const first = isMissing ? unlessUnsendable(() => firstVariant(variable, rangeOf(variable))) : value;
    if (first) {
      variable.setValueFromSource(first);
      filled.add(variable);
      if (isMissing && hasFieldVariables(variable)) variable.bindExtensionObject(first.value as Ua.ExtensionObject);
    } else unsendable.add(variable.dataTypeObj.browseName.name ?? "");
  }
  for (const type of unsendable)
    report(`The server cannot encode the data type ${type}, so its variables have no value.`);
}

/** Whether it is the outermost of some structures whose fields are variables. Binding it keeps the two in step. */
function hasFieldVariables(variable: Ua.UAVariable): boolean {
  const isField = variable.findReferences("HasStructuredComponent", false).length > 0;
  return !isField && variable.valueRank === -1 && variable.findReferences("HasStructuredComponent").length > 0;
}

/**
 * Undefined if node-opcua cannot encode the value: an abstract structure, or one with a field named `Schema` or
 * `Encode`, which hides its own property.
 */
function unlessUnsendable(make: () => Ua.Variant): Ua.Variant | undefined {
  try {
    const variant = make();
    if (variant.dataType === loadFullLibrary().DataType.ExtensionObject) variant.clone().binaryStoreSize();
    return variant;
  } catch {
    return undefined;
  }
}

/** Whether the simulation may change a variable. Properties, enumerations and writable variables stay as they are. */
function isMeasurement(variable: Ua.UAVariable): boolean {
  const { NodeClass } = loadFullLibrary();
  const isDescriptive = /PropertyType|Discrete/.test(variable.typeDefinitionObj.browseName.name ?? "");
  const isEnumeration = variable.addressSpace.findDataType(variable.dataType)?.isEnumeration() ?? false;
  const isSetByClient = (node: Ua.BaseNode | null): boolean =>
    node?.nodeClass === NodeClass.Variable &&
    (allowsWriting((node as Ua.UAVariable).accessLevel) || isSetByClient((node as Ua.UAVariable).parent));
  return !isDescriptive && !isEnumeration && !isSetByClient(variable);
}

/** Makes a method answer with empty outputs, since a model does not say what it does. node-opcua checks the inputs. */
function answerCalls(method: Ua.UAMethod, report: ReportActivity): void {
  const { StatusCodes, Variant } = loadFullLibrary();
  method.bindMethod((_inputs: Ua.Variant[], _context: Ua.ISessionContext) => {
    report(`called ${[method.parent, method].map((node) => node?.browseName.name ?? "").join("/")}`);
    const outputArguments = method
      .getOutputArguments()
      .map(
        ({ dataType, valueRank, arrayDimensions }) =>
          unlessUnsendable(() => emptyVariant(method.addressSpace, dataType, valueRank, arrayDimensions)) ??
          new Variant(),
      );
    return Promise.resolve({ statusCode: StatusCodes.Good, outputArguments });
  });
}
