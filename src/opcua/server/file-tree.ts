// The nodes under `Objects/FileSystem`, kept in step with the folder on disk.
import type * as Ua from "node-opcua";
import { LotError } from "../../base/errors.js";
import { counted } from "../../base/text.js";
import { displayPath } from "../../workspace/display-path.js";
import { loadFullLibrary } from "../library.js";
import { CHUNK_BYTES, type OpenFiles } from "./open-files.js";
import { StatusError, type FolderPath, type SharedFolder } from "./shared-folder.js";
import { variantOfNumber } from "./variants.js";

/** The most files and folders that are offered, since each file takes about twenty nodes. */
const MAX_ENTRIES = 2000;

export interface FileTreeEntry {
  readonly node: Ua.UAObject;
  readonly place: FolderPath;
  /** Only a folder has them. */
  readonly children?: Map<string, FileTreeEntry>;
}

export class FileTree {
  readonly #namespace: Ua.INamespace;
  readonly #folder: SharedFolder;
  readonly #files: OpenFiles;
  readonly #entries = new Map<Ua.BaseNode, FileTreeEntry>();
  readonly #root: FileTreeEntry;

  constructor(space: Ua.AddressSpace, folder: SharedFolder, files: OpenFiles) {
    this.#namespace = space.registerNamespace("urn:lot:simulator:files");
    this.#folder = folder;
    this.#files = files;
    this.#root = this.#add(space.rootFolder.objects, [], true);
    if (this.refresh()) return;
    throw new LotError(
      "usage",
      `${displayPath(folder.root)} holds more than ${counted(MAX_ENTRIES, "entry", "entries")}, which is the limit.`,
      {
        hint: "Give --files a folder with only the files to offer.",
      },
    );
  }

  entryOf(node: Ua.BaseNode | null | undefined): FileTreeEntry {
    const entry = node ? this.#entries.get(node) : undefined;
    if (!entry) throw new StatusError("BadNotFound");
    return entry;
  }

  get isFull(): boolean {
    return this.#entries.size > MAX_ENTRIES;
  }

  /** Brings the nodes in line with the folder on disk. Returns false if `MAX_ENTRIES` left something out. */
  refresh({ node, place, children }: FileTreeEntry = this.#root): boolean {
    if (!children) return true;
    const found = new Map(this.#folder.list(place).map(({ name, isFolder }) => [name, isFolder]));
    for (const [name, child] of children) {
      if (found.get(name) === (child.children !== undefined)) continue;
      this.#remove(child);
      children.delete(name);
    }
    for (const [name, isFolder] of found) {
      if (!children.has(name) && this.isFull) return false;
      const child = children.get(name) ?? this.#add(node, [...place, name], isFolder);
      children.set(name, child);
      if (!this.refresh(child)) return false;
    }
    return true;
  }

  #add(parent: Ua.BaseNode, place: FolderPath, isFolder: boolean): FileTreeEntry {
    const namespace = this.#namespace;
    const type = namespace.addressSpace.findObjectType(isFolder ? "FileDirectoryType" : "FileType");
    if (!type) throw new Error("The standard nodeset has no file types.");
    const name = place.at(-1);
    const node = type.instantiate({
      namespace,
      // The standard fixes the root's name, namespace included.
      browseName:
        name === undefined ? { name: "FileSystem", namespaceIndex: 0 } : { name, namespaceIndex: namespace.index },
      // A member's id is its parent's, a dash and its name: the last slash keeps that apart from a file named `a-Size`.
      nodeId: `s=${["FileSystem", ...place].join("/")}/`,
      organizedBy: parent,
      optionals: isFolder ? [] : ["MaxByteStringLength", "LastModifiedTime"],
    });
    const entry = { node, place, children: isFolder ? new Map<string, FileTreeEntry>() : undefined };
    this.#entries.set(node, entry);
    if (!isFolder) this.#bindProperties(entry);
    return entry;
  }

  #bindProperties({ node, place }: FileTreeEntry): void {
    const { Variant } = loadFullLibrary();
    const stat = (): ReturnType<SharedFolder["statOf"]> => this.#folder.statOf(place);
    const isWritable = (): Ua.Variant =>
      new Variant({ dataType: "Boolean", value: ((stat()?.mode ?? 0) & 0o222) !== 0 });
    const getters = {
      Size: () => variantOfNumber("UInt64", stat()?.size ?? 0),
      Writable: isWritable,
      UserWritable: isWritable,
      OpenCount: () => variantOfNumber("UInt16", this.#files.countOf(node)),
      MaxByteStringLength: () => variantOfNumber("UInt32", CHUNK_BYTES),
      LastModifiedTime: () => new Variant({ dataType: "DateTime", value: new Date(stat()?.mtimeMs ?? 0) }),
    };
    for (const [name, get] of Object.entries(getters)) node.getPropertyByName(name)?.bindVariable({ get }, true);
  }

  #remove({ node, children }: FileTreeEntry): void {
    for (const child of children?.values() ?? []) this.#remove(child);
    this.#entries.delete(node);
    this.#namespace.deleteNode(node);
  }
}
