// Every place where a route names a node: the address of a tag, and the `node_id` in the query of an event.
import type { Span } from "../../../base/span.js";
import { blocksOfType } from "../../../project/routes/route-types.js";
import { tagsOf, type Tag } from "../../../project/routes/tags.js";
import { booleanOf, settingOf, textOf } from "../../../syntax/tree/settings.js";
import type { Comment, Route } from "../../../syntax/tree/tree.js";

export interface NodeUse {
  /** Such as "Tag `Speed`". */
  readonly label: string;
  readonly tag?: Tag;
  /** Undefined where only the broker knows it. */
  readonly address?: string;
  readonly dataType?: string;
  /** Undefined for an event, which does not say. */
  readonly isArray?: boolean;
  readonly isWritten: boolean;
  readonly spans: Readonly<Record<"address" | "dataType" | "isArray" | "isWritten", Span>>;
}

export type KnownUse = NodeUse & { readonly address: string };

export function nodeUsesOf(route: Route): NodeUse[] {
  return [...tagsOf(route).map(useOfTag), ...usesOfEvents(route)];
}

function useOfTag(tag: Tag): NodeUse {
  const [address, dataType, isArray, writable] = ["ADDRESS", "DATA_TYPE", "IS_ARRAY", "WRITABLE"].map(
    (key) => settingOf(tag.tag, key)?.value,
  );
  const header = tag.tag.span;
  return {
    label: `Tag \`${tag.name}\``,
    tag,
    address: textOf(address),
    dataType: dataType ? textOf(dataType) : "",
    isArray: isArray ? booleanOf(isArray) : false,
    isWritten: tag.isWritable,
    spans: {
      address: address?.span ?? header,
      dataType: dataType?.span ?? header,
      isArray: isArray?.span ?? dataType?.span ?? header,
      isWritten: writable?.span ?? header,
    },
  };
}

function usesOfEvents(route: Route): NodeUse[] {
  return blocksOfType(route, "EVENT").flatMap((event) => {
    const query = settingOf(event, "QUERY")?.value;
    if (!query) return [];
    const member = (name: string): string | undefined => memberOf(textOf(query) ?? "", name);
    const { span } = query;
    return {
      label: `Event \`${event.name?.text ?? ""}\``,
      address: member("node_id"),
      dataType: member("data_type"),
      isWritten: member("operation")?.toUpperCase() === "WRITE",
      spans: { address: span, dataType: span, isArray: span, isWritten: span },
    };
  });
}

/** A query with a placeholder is not JSON until the broker has filled it in, so its members are picked out one by one. */
function memberOf(query: string, name: string): string | undefined {
  const raw = new RegExp(String.raw`"${name}"\s*:\s*"(.*?)(?<!\\)"\s*[,}]`, "s").exec(query)?.[1];
  if (raw === undefined || /\{[A-Za-z_][\w.]*\}/.test(raw)) return undefined;
  try {
    return JSON.parse(`"${raw}"`) as string;
  } catch {
    return raw;
  }
}

/** A route in the text of its file or cell. */
export interface RouteInText {
  readonly text: string;
  readonly comments: readonly Comment[];
  readonly route: Route;
}
