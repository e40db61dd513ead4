// File handles as the standard defines them: many readers or one writer, and each handle its session's own.
import * as fs from "node:fs";
import { sep } from "node:path";
import { StatusError } from "./shared-folder.js";

const [READ, WRITE, ERASE, APPEND] = [1, 2, 4, 8];

/** The most that one `Read` gives. */
export const CHUNK_BYTES = 1024 * 1024;

const MAX_HANDLES = 200;

export interface Caller {
  readonly session: string;
  /** The node whose method was called. */
  readonly file: object;
}

interface Handle extends Caller {
  readonly path: string;
  readonly descriptor: number;
  readonly mode: number;
  position: number;
}

export class OpenFiles {
  readonly #handles = new Map<number, Handle>();
  #last = 0;

  open(caller: Caller, path: string, mode: number): number {
    const isWriter = (mode & WRITE) !== 0;
    if (mode > 15 || !(mode & (READ | WRITE)) || (mode & ERASE && !isWriter))
      throw new StatusError("BadInvalidArgument");
    const others = [...this.#handles.values()].filter((each) => each.path === path);
    if (isWriter && others.length > 0) throw new StatusError("BadNotWritable");
    if (others.some((each) => each.mode & WRITE)) throw new StatusError("BadNotReadable");
    if (this.#handles.size >= MAX_HANDLES) throw new StatusError("BadResourceUnavailable");
    if (!fs.lstatSync(path).isFile()) throw new StatusError("BadNotFound");

    const { O_RDONLY, O_WRONLY, O_RDWR, O_NOFOLLOW } = fs.constants;
    const access = isWriter ? (mode & READ ? O_RDWR : O_WRONLY) : O_RDONLY;
    const descriptor = fs.openSync(path, access | O_NOFOLLOW);
    // Windows refuses `O_TRUNC` without `O_CREAT`, which would bring back a file that has just been deleted.
    if (mode & ERASE) fs.ftruncateSync(descriptor);
    const position = mode & APPEND ? fs.fstatSync(descriptor).size : 0;
    this.#handles.set(++this.#last, { ...caller, path, descriptor, mode, position });
    return this.#last;
  }

  read(caller: Caller, id: number, length: number): Buffer {
    const handle = this.#handleOf(caller, id, READ);
    if (length <= 0) throw new StatusError("BadInvalidArgument");
    const buffer = Buffer.alloc(Math.min(length, CHUNK_BYTES));
    const count = fs.readSync(handle.descriptor, buffer, 0, buffer.length, handle.position);
    handle.position += count;
    return buffer.subarray(0, count);
  }

  write(caller: Caller, id: number, data: Buffer): void {
    const handle = this.#handleOf(caller, id, WRITE);
    for (let done = 0; done < data.length;) {
      const count = fs.writeSync(handle.descriptor, data, done, data.length - done, handle.position);
      done += count;
      handle.position += count;
    }
  }

  positionOf(caller: Caller, id: number): number {
    return this.#handleOf(caller, id).position;
  }

  seek(caller: Caller, id: number, position: number): void {
    const handle = this.#handleOf(caller, id);
    handle.position = Math.min(position, fs.fstatSync(handle.descriptor).size);
  }

  /** Returns whether the file was open for writing. */
  close(caller: Caller, id: number): boolean {
    const { descriptor, mode } = this.#handleOf(caller, id);
    this.#handles.delete(id);
    fs.closeSync(descriptor);
    return (mode & WRITE) !== 0;
  }

  /** Closes the files of one session, or of all sessions. */
  closeAll(session?: string): void {
    for (const [id, handle] of this.#handles)
      if (session === undefined || handle.session === session) this.close(handle, id);
  }

  countOf(file: object): number {
    return [...this.#handles.values()].filter((each) => each.file === file).length;
  }

  isAnyOpenAt(path: string): boolean {
    return [...this.#handles.values()].some((each) => each.path === path || each.path.startsWith(path + sep));
  }

  #handleOf({ session, file }: Caller, id: number, needed = READ | WRITE): Handle {
    const handle = this.#handles.get(id);
    if (handle?.session !== session || handle.file !== file) throw new StatusError("BadInvalidArgument");
    if (!(handle.mode & needed)) throw new StatusError("BadInvalidState");
    return handle;
  }
}
