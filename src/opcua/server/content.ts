import type * as Ua from "node-opcua";
import type { SimulatedSignal } from "./simulate.js";

/** The nodes that a simulated server holds. */
export interface ServerContent {
  /** The URI of namespace 1, which is the server's own. */
  readonly serverUri?: string;
  /** Adds the nodes, and gives the numbers among them that a simulation may move. */
  readonly fill: (space: Ua.AddressSpace, report: ReportActivity) => Promise<SimulatedSignal[]> | SimulatedSignal[];
}

/** Tells the user of something that a client did. */
export type ReportActivity = (text: string) => void;
