import fastPolling from "../../../rules/routes/fast-polling.js";
import { block, route, together } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const every = (interval: string, type = "MODBUS_TCP") => route(type, block("MAPPING Line", `EVERY ${interval}`));

testRule(fastPolling, {
  "converts the unit": { text: every("«0.05 SECONDS»"), message: "every 50 ms" },
  "takes the limit from its option": { text: every("«1 SECOND»"), options: { minMs: 2000 } },
  "leaves an invalid interval to another rule": together(every("0 MS"), every("5 TICKS")),
  "leaves other route types alone": every("1 MS", "MODBUS_SERVER"),
});
