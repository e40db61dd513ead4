import singleQuotedNumber from "../../../rules/routes/single-quoted-number.js";
import { block, onBroker, route } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const side = (...settings: string[]) => route("MQTT_BRIDGE", block("DESTINATION_CONFIG", ...settings));

testRule(singleQuotedNumber, {
  "removes the quotes": { text: side("BROKER_PORT «'8883'»"), fixed: side("BROKER_PORT 8883"), severity: "warning" },
  "keeps digits that are text as text": { text: side("CLIENT_ID «'007'»"), fixed: side('CLIENT_ID "007"') },
  "is an error from 2.14": { ...onBroker("2.14.0", side("BROKER_PORT «'1'»")), severity: "error" },
  "is silent on 1.x": onBroker("1.9", side("BROKER_PORT '1'")),
  "takes double quotes, and text in single ones": side('BROKER_PORT "1883"', "BROKER_ADDRESS '10.0.0.1'"),
  "keeps the number apart from its key": { text: side("BROKER_PORT«'8883'»"), fixed: side("BROKER_PORT 8883") },
});
