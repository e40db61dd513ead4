// OPC UA file transfer: the methods of FileType and FileDirectoryType, on a folder.
import * as fs from "node:fs";
import { sep } from "node:path";
import type * as Ua from "node-opcua";
import { errorCode, errorMessage } from "../../base/errors.js";
import { loadFullLibrary } from "../library.js";
import type { ReportActivity } from "./content.js";
import { FileTree, type FileTreeEntry } from "./file-tree.js";
import { OpenFiles, type Caller } from "./open-files.js";
import { StatusError, type ErrorStatus, type SharedFolder } from "./shared-folder.js";
import { numberOfVariant, variantOfNumber } from "./variants.js";

interface Call {
  readonly entry: FileTreeEntry;
  readonly caller: Caller;
  /** node-opcua has checked their number and types. */
  readonly inputs: readonly Ua.Variant[];
}

type Methods = Readonly<Record<string, (call: Call) => Ua.VariantLike[]>>;

interface Offer {
  readonly folder: SharedFolder;
  readonly files: OpenFiles;
  readonly tree: () => FileTree;
  readonly report: ReportActivity;
}

const STATUS_OF_ERROR: Readonly<Record<string, ErrorStatus>> = {
  ENOENT: "BadNotFound",
  EEXIST: "BadBrowseNameDuplicated",
  ENAMETOOLONG: "BadBrowseNameInvalid",
  EACCES: "BadUserAccessDenied",
  EPERM: "BadUserAccessDenied",
  EROFS: "BadUserAccessDenied",
  ELOOP: "BadUserAccessDenied",
};

/** Offers a folder as `Objects/FileSystem`. Returns a function that closes every open file. */
export function offerFolder(
  server: Ua.OPCUAServer,
  space: Ua.AddressSpace,
  folder: SharedFolder,
  report: ReportActivity,
): () => void {
  const files = new OpenFiles();
  const offer: Offer = { folder, files, tree: () => tree, report };
  // An instance takes its methods' code from its type, so these come before the tree.
  bindMethods(space, "FileType", fileMethods(offer), offer);
  bindMethods(space, "FileDirectoryType", directoryMethods(offer), offer);
  const tree = new FileTree(space, folder, files);
  server.on("create_session", () => {
    if (!tree.refresh()) report("The folder has grown past the limit, so some of its files are not offered.");
  });
  server.on("session_closed", (session) => {
    files.closeAll(session.nodeId.toString());
  });
  return () => {
    files.closeAll();
  };
}

function bindMethods(space: Ua.AddressSpace, typeName: string, methods: Methods, { tree, report }: Offer): void {
  const { StatusCodes } = loadFullLibrary();
  for (const [name, run] of Object.entries(methods)) {
    const method = space.findObjectType(typeName)?.getMethodByName(name);
    method?.bindMethod((inputs: Ua.Variant[], { object, session }: Ua.ISessionContext) => {
      try {
        const entry = tree().entryOf(object);
        const caller = { session: session?.getSessionId().toString() ?? "", file: entry.node };
        return Promise.resolve({ statusCode: StatusCodes.Good, outputArguments: run({ entry, caller, inputs }) });
      } catch (error) {
        const status = error instanceof StatusError ? error.status : STATUS_OF_ERROR[errorCode(error) ?? ""];
        report(`refused ${name} on ${object?.browseName.name ?? ""}: ${status ?? errorMessage(error)}`);
        return Promise.resolve({ statusCode: StatusCodes[status ?? "BadUnexpectedError"] });
      }
    });
  }
}

function fileMethods({ folder, files, report }: Offer): Methods {
  const numberAt = ({ inputs }: Call, index: number): number => (inputs[index] && numberOfVariant(inputs[index])) ?? 0;
  return {
    Open: (call) => [
      variantOfNumber("UInt32", files.open(call.caller, folder.realPathOf(call.entry.place), numberAt(call, 0))),
    ],
    Read: (call) => [{ dataType: "ByteString", value: files.read(call.caller, numberAt(call, 0), numberAt(call, 1)) }],
    Write(call) {
      files.write(call.caller, numberAt(call, 0), (call.inputs[1]?.value as Buffer | null) ?? Buffer.alloc(0));
      return [];
    },
    GetPosition: (call) => [variantOfNumber("UInt64", files.positionOf(call.caller, numberAt(call, 0)))],
    SetPosition(call) {
      files.seek(call.caller, numberAt(call, 0), numberAt(call, 1));
      return [];
    },
    Close(call) {
      if (files.close(call.caller, numberAt(call, 0))) report(`received ${call.entry.place.join("/")}`);
      return [];
    },
  };
}

function directoryMethods({ folder, files, tree, report }: Offer): Methods {
  const textAt = ({ inputs }: Call, index: number): string => (inputs[index]?.value as string | null) ?? "";
  const entryAt = ({ entry, inputs }: Call, index: number): FileTreeEntry =>
    tree().entryOf(entry.node.addressSpace.findNode(inputs[index]?.value as Ua.NodeId));
  const idOf = ({ node }: FileTreeEntry): Ua.VariantLike => ({ dataType: "NodeId", value: node.nodeId });

  function create(parent: FileTreeEntry, name: string, make: (path: string) => void): FileTreeEntry {
    if (tree().isFull) throw new StatusError("BadResourceUnavailable");
    make(folder.newPathIn(parent.place, name));
    tree().refresh();
    return tree().entryOf(parent.children?.get(name)?.node);
  }

  /** The path of the first input, which must be a child of the folder that was called, with nothing open in it. */
  function idleChildOf(call: Call): { child: FileTreeEntry; path: string } {
    const child = entryAt(call, 0);
    if (call.entry.children?.get(child.place.at(-1) ?? "") !== child) throw new StatusError("BadNotFound");
    if (files.isAnyOpenAt(folder.realPathOf(child.place))) throw new StatusError("BadInvalidState");
    return { child, path: folder.entryPathOf(child.place) };
  }

  return {
    CreateDirectory: (call) => [
      idOf(
        create(call.entry, textAt(call, 0), (path) => {
          fs.mkdirSync(path);
        }),
      ),
    ],
    CreateFile(call) {
      const made = create(call.entry, textAt(call, 0), (path) => {
        fs.writeFileSync(path, "", { flag: "wx" });
      });
      const isOpened = call.inputs[1]?.value === true;
      const readAndWrite = 3;
      const handle = isOpened
        ? files.open({ ...call.caller, file: made.node }, folder.realPathOf(made.place), readAndWrite)
        : 0;
      return [idOf(made), variantOfNumber("UInt32", handle)];
    },
    Delete(call) {
      const { child, path } = idleChildOf(call);
      fs.rmSync(path, { recursive: true });
      tree().refresh();
      report(`deleted ${child.place.join("/")}`);
      return [];
    },
    MoveOrCopy(call) {
      const { child, path } = idleChildOf(call);
      const target = entryAt(call, 1);
      if (!target.children || (folder.realPathOf(target.place) + sep).startsWith(path + sep))
        throw new StatusError("BadInvalidArgument");
      const made = create(target, textAt(call, 3) || (child.place.at(-1) ?? ""), (to) => {
        if (call.inputs[2]?.value !== true) fs.renameSync(path, to);
        else fs.cpSync(folder.realPathOf(child.place), to, { recursive: true, verbatimSymlinks: true });
      });
      return [idOf(made)];
    },
  };
}
