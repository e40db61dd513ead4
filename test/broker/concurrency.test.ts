import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, test } from "@jest/globals";
import { mapConcurrently } from "../../src/broker/concurrency.js";

test("an exception for one broker is thrown only once the others have ended", async () => {
  const ended: string[] = [];
  const all = mapConcurrently(2, ["depot", "dairy"], async (name) => {
    if (name === "depot") throw new TypeError("a bug");
    await nextTurn();
    ended.push(name);
  });
  await expect(all).rejects.toThrow("a bug");
  expect(ended).toEqual(["dairy"]);
});
