// The small project of the language server's tests.
import { notebook } from "../support/folder.js";

export const UNITS = `-- ScaleWeight is named in this comment too.
DEFINE ACTION ScaleWeight
INPUT raw AS DOUBLE
DO
    SET "grams" WITH {raw} * 1000
RETURN
    OUTPUT grams

DEFINE MODEL FillAlert COLLAPSED
    ADD STRING "line"
    ADD OBJECT "weight"
        ADD DOUBLE "net"
`;

export const FILLER = `DEFINE ACTION CheckFill
ON TOPIC "plant/+/kilos" DO
    SET "line" WITH TOPIC POSITION 2
    CALL ACTION ScaleWeight WITH raw = PAYLOAD AS DOUBLE RETURN scaled
    PUBLISH MODEL FillAlert TO "alerts/" + {line} + "/fill" WITH
        line = {line}
        weight.net = {scaled}
`;

export const ROUTE = `DEFINE ROUTE FillerPlc WITH TYPE OPCUA
    ADD OPCUA_CONFIG
        WITH ENDPOINT_URL "opc.tcp://127.0.0.1:4840"
    ADD MAPPING Filler
        WITH EVERY 500 MILLISECONDS
        ADD TAG NetWeight
            WITH ADDRESS "ns=2;s=Filler.NetWeight"
            WITH DATA_TYPE "DOUBLE"
            WITH SOURCE_TOPIC "plant/line1/kilos"`;

export const REPORT = `DEFINE ACTION ReportAlert
ON TOPIC "alerts/+/fill" DO
    PUBLISH TOPIC "reports/last" WITH GET JSON "line" IN PAYLOAD AS STRING`;

const SCRIPT = "# Script Name: Spread\ndef describe(sample):\n    return sample";

export const PLANT = {
  "lot.config.json": "{}",
  "units.lot": UNITS,
  "lines/filler.lot": FILLER,
  "plant.lotnb": notebook({ language: "markdown", value: "# Plant" }, ROUTE, REPORT, {
    language: "python",
    value: SCRIPT,
  }),
};

/** An action with one error: it calls an action that no file defines. */
export function caller(name = "Caller", callee = "Missing") {
  return `DEFINE ACTION ${name}\nON EVERY 5 SECONDS DO\n    CALL ACTION ${callee}\n`;
}
