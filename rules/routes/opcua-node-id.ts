import { isSecretReference } from "../../src/base/secrets.js";
import { readNodeId } from "../../src/language/literals/node-id.js";
import { blocksOfType } from "../../src/project/routes/route-types.js";
import { tagsOf } from "../../src/project/routes/tags.js";
import { settingOf, textOf } from "../../src/syntax/tree/settings.js";
import { defineRule, type Finding } from "../define-rule.js";
import { opcuaRoute } from "../examples.js";
import { isSwitchedOn, routesOfType } from "../queries/route-blocks.js";

export default defineRule({
  id: "opcua-node-id",
  severity: "error",
  summary: "The address of an OPC UA tag is not a NodeId, or is one in a route that uses browse paths.",
  why: "The route deploys, and the tag is never read. `nsu=` is standard OPC UA, but no source says that the broker takes it, so it is a warning.",
  needsContext: true,
  examples: { bad: opcuaRoute({ address: "ns=2:s=Kiln.Setpoint" }), good: opcuaRoute({}) },
  check({ definitions, report }) {
    for (const route of routesOfType(definitions, "OPCUA")) {
      const config = blocksOfType(route, "OPCUA_CONFIG").at(-1);
      const usesPaths = config ? isSwitchedOn(config, "USE_BROWSE_PATH") : false;
      if (usesPaths === undefined) continue;
      for (const { tag } of tagsOf(route)) {
        const value = settingOf(tag, "ADDRESS")?.value;
        const address = textOf(value);
        if (!value || address === undefined || isSecretReference(address) || settingOf(tag, "ADDRESS_TYPE")) continue;
        const problem = problemWith(address, usesPaths);
        if (problem) report({ span: value.span, ...problem });
      }
    }
  },
});

function problemWith(address: string, usesPaths: boolean): Omit<Finding, "span"> | undefined {
  const nodeId = readNodeId(address);
  if (usesPaths) {
    const help = "Write its path, or move the tag to a route without `USE_BROWSE_PATH`.";
    return nodeId
      ? { message: "This is a NodeId, but the route reads every address as a browse path.", help, severity: "warning" }
      : undefined;
  }
  if (!nodeId) {
    const isPath = address.includes("/") && !address.includes("=");
    const help = isPath
      ? "For browse paths, add `WITH USE_BROWSE_PATH true` to `OPCUA_CONFIG`."
      : "Write `ns=2;s=Name` or `ns=2;i=1234`. `lot opcua browse` lists a server's nodes.";
    return { message: `\`${address}\` is not a NodeId.`, help };
  }
  if ("message" in nodeId) return nodeId;
  if (typeof nodeId.namespace === "number") return undefined;
  return {
    message: "The broker is not known to take `nsu=` in an address.",
    help: "Write `ns=` and the namespace's index, which `lot opcua probe` shows.",
    severity: "warning",
  };
}
