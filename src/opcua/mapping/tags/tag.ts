// What a route is made from, whether it comes from a live server, a tag list or a model.
import type { Range } from "../../built-in-types.js";

export interface MappedTag {
  /** With `ns=`, never `nsu=`. */
  readonly nodeId: string;
  /** The browse names below `Objects`, its own last. */
  readonly path: readonly string[];
  /** A name that the broker knows, such as `FLOAT`. */
  readonly dataType: string;
  readonly isArray: boolean;
  /** Whether the server would allow a write. That alone never makes a tag writable. */
  readonly canWrite: boolean;
  readonly unit?: string;
  readonly description?: string;
  readonly range?: Range;
  /** Chosen by the user, in place of those derived from the path. */
  readonly name?: string;
  readonly topic?: string;
}

export interface SkippedNode {
  readonly path: readonly string[];
  readonly nodeId?: string;
  /** Follows the node's name and a colon. */
  readonly reason: string;
}

export interface TagList {
  readonly tags: readonly MappedTag[];
  readonly skipped: readonly SkippedNode[];
  /** The server's namespace URIs, by index. */
  readonly namespaces: readonly string[];
}
