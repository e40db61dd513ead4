import storeTarget from "../../../rules/project/store-target.js";
import { model, route, together } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const storing = (name: string) => `${model("M", 'INT "n"')}\n    STORE IN "${name}" WITH TABLE "t"`;

testRule(storeTarget, {
  "marks a device": together(route("S7"), storing("«Plant»")),
  ...Object.fromEntries(
    ["MSSQL", "MONGODB", "REST_API", "NEW_KIND"].map((type) => [
      `takes ${type}`,
      together(route(type), storing("Plant")),
    ]),
  ),
});
