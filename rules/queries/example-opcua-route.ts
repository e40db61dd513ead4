import { lot } from "../../src/base/dedent.js";

/** For the examples of lint rules: an OPC UA route with one tag, and any more settings of that tag. */
export function opcuaRoute(
  { every = "1 SECOND", address = "ns=2;s=Kiln.Setpoint" }: { every?: string; address?: string },
  ...settings: string[]
): string {
  const route = lot`
    DEFINE ROUTE KilnServer WITH TYPE OPCUA
        ADD OPCUA_CONFIG
            WITH ENDPOINT_URL "opc.tcp://kiln.example:4840"
        ADD MAPPING Control
            WITH EVERY ${every}
            ADD TAG Setpoint
                WITH ADDRESS "${address}"
                WITH DATA_TYPE "DOUBLE"
                WITH SOURCE_TOPIC "kiln/setpoint"`;
  return [route, ...settings].join("\n            WITH ");
}
