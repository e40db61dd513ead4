// The LoT that the examples of several rules share.
import { lot } from "../src/base/dedent.js";

/** An action that runs on a timer. */
export function heartbeat({
  name = "SendHeartbeat",
  every = "1 MINUTES",
  topic = "system/heartbeat",
  value = "1",
}: Partial<Record<"name" | "every" | "topic" | "value", string>>): string {
  return lot`
    DEFINE ACTION ${name}
    ON EVERY ${every} DO
        PUBLISH TOPIC "${topic}" WITH ${value}`;
}

/** An action that sets `oven_id`, and passes its message on to the expression `topic`. */
export function forwardingTo(topic: string): string {
  return lot`
    DEFINE ACTION ForwardDoor
    ON TOPIC "sensors/+/door" DO
        SET "oven_id" WITH TOPIC POSITION 2
        PUBLISH TOPIC ${topic} WITH PAYLOAD`;
}

/** An action that reads `level`, and raises an alert if `condition` holds. */
export function alertingIf(condition: string): string {
  return lot`
    DEFINE ACTION WatchLevel
    ON TOPIC "sensors/tank/level" DO
        SET "level" WITH PAYLOAD AS DOUBLE
        IF ${condition} THEN
            PUBLISH TOPIC "alerts/tank" WITH {level}`;
}

/** An access rule that allows whoever meets `condition`. */
export function ruleAllowing(condition: string): string {
  return lot`
    DEFINE RULE GuardRecipes WITH PRIORITY 200 FOR Publish TO TOPIC "recipes/#"
        IF ${condition} THEN
            ALLOW
        ELSE
            DENY`;
}

/** An OPC UA route with one tag, and any more settings of that tag. */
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

/** A SQL route whose one event inserts `value`. */
export function routeInserting(value: string): string {
  return lot`
    DEFINE ROUTE KilnHistory WITH TYPE POSTGRESQL
        ADD SQL_CONFIG
            WITH SERVER "db.example"
        ADD EVENT SaveFiring
            WITH SOURCE_TOPIC "kiln/firing"
            WITH QUERY "INSERT INTO firing (peak) VALUES (${value})"`;
}
