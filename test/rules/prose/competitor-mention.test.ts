import competitorMention from "../../../rules/prose/competitor-mention.js";
import { prose } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

testRule(competitorMention, {
  "marks a whole word in any case": prose("Like «hivemq»'s, or\n_«Mosquitto»_."),
  "takes other names": { ...prose("Not Mosquitto but «C++MQ»."), options: { names: ["C++MQ"] } },
  "takes the clients, code and URLs": prose("Run mosquitto_pub or `mosquitto`; see https://emqx.example and HiveMQs."),
});
