// Files in memory, behind the methods of FileType and FileDirectoryType as the standard describes them.
import { ua } from "./plc.js";

export const LARGEST_CHUNK = 4096;

export const files = new Map<string, Buffer>();
export const openHandles = new Map<number, { name: string; position: number }>();

let lastHandle = 0;

export function addFiles(space, namespace) {
  const directory = space
    .findObjectType("FileDirectoryType")
    .instantiate({ browseName: "FileSystem", organizedBy: space.rootFolder.objects, namespace });
  const subtype = namespace.addObjectType({ browseName: "RecipeFileType", subtypeOf: "FileType" });

  function addFile(name: string, content: Buffer) {
    files.set(name, content);
    const file = subtype.instantiate({ browseName: { name, namespaceIndex: 2 }, organizedBy: directory, namespace });
    const bind = (node, dataType: string, get) =>
      node.bindVariable({ get: () => new ua.Variant({ dataType, arrayType: "Scalar", value: get() }) }, true);
    bind(file.size, "UInt64", () => [0, files.get(name).length]);
    bind(file.openCount, "UInt16", () => [...openHandles.values()].filter((each) => each.name === name).length);
    for (const node of [file.writable, file.userWritable]) bind(node, "Boolean", () => name !== "firmware.bin");
    method(file.open, (mode) => {
      if (mode & 4) files.set(name, Buffer.alloc(0));
      openHandles.set(++lastHandle, { name, position: mode & 8 ? files.get(name).length : 0 });
      return [{ dataType: "UInt32", value: lastHandle }];
    });
    method(file.close, (handle) => (openHandles.delete(handle), []));
    method(file.setPosition, (handle, [, position]) => ((openHandles.get(handle).position = position), []));
    method(file.read, (handle, length) => {
      const open = openHandles.get(handle);
      // One byte short of what was asked, which must not be taken for the end.
      const data = files.get(name).subarray(open.position, open.position + length - 1);
      open.position += data.length;
      return [{ dataType: "ByteString", value: data }];
    });
    method(file.write, (handle, data) => {
      const open = openHandles.get(handle);
      const old = files.get(name);
      files.set(name, Buffer.concat([old.subarray(0, open.position), data, old.subarray(open.position + data.length)]));
      open.position += data.length;
      return [];
    });
    return file;
  }

  for (const name of ["recipe.csv", "firmware.bin", "../../escape.txt"]) addFile(name, Buffer.from(`This is ${name}.`));
  method(directory.createFile, (name) => [
    { dataType: "NodeId", value: addFile(name, Buffer.alloc(0)).nodeId },
    { dataType: "UInt32", value: 0 },
  ]);
  space
    .findObjectType("TemporaryFileTransferType")
    .instantiate({ browseName: "Update", organizedBy: directory, namespace });
}

function method(node, run) {
  node.bindMethod((inputs, _context, done) =>
    done(null, { statusCode: ua.StatusCodes.Good, outputArguments: run(...inputs.map(({ value }) => value)) }),
  );
}
