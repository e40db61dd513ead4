import type { Span } from "../../../base/span.js";

export interface RouteFinding {
  readonly rule: `opcua-${"missing-node" | "wrong-type" | "not-writable" | "namespace-shift" | "bad-status" | "rounded-to-zero"}`;
  readonly span: Span;
  readonly message: string;
  readonly help?: string;
}
