import type * as Ua from "node-opcua";
import { allowsWriting } from "../built-in-types.js";
import { readingOf } from "../client/nodes/values.js";
import type { ReportActivity } from "./content.js";

/** Nothing in the server changes a writable variable once it has its first value, so each change is a client's. */
export function reportWrites(variable: Ua.UAVariable, report: ReportActivity): void {
  if (!allowsWriting(variable.accessLevel)) return;
  variable.on("value_changed", (written: Ua.DataValue) => {
    report(
      `wrote ${JSON.stringify(readingOf(written).value)} to ${variable.browseName.name ?? ""} (${variable.nodeId.toString()})`,
    );
  });
}
