import { expect, test } from "@jest/globals";
import { CASES } from "../support/cases.js";
import { start } from "../support/runtime.js";

const PAYLOADS = ["", "7", "true", '{"value":2.5,"items":[1,{"a":null}]}', Buffer.from([0xff])];

test("every case that parses loads and runs on any payload, or fails at one of its own lines", () => {
  let messages = 0;
  for (const { id, source } of CASES.filter(({ kind }) => kind === "accept")) {
    const plant = start(source);
    const filters = [...source.matchAll(/(?:TOPIC|CHANGE) "([^"]+)"/g)].map(([, filter]) => filter);
    for (const filter of new Set(filters)) {
      for (const payload of PAYLOADS) plant.publish(filter.replace(/[+#]/g, "u1"), payload);
    }
    plant.advance(60_000);
    plant.runtime.clientEvent("connect", { user: "ana", clientId: "hmi" });
    plant.runtime.decide({ client: { user: "ana", clientId: "hmi" }, operation: "Connect" });
    const lines = source.split("\n");
    expect([id, plant.failures.filter(({ line, message }) => !lines[line - 1]?.trim() || !message)]).toEqual([id, []]);
    messages += plant.messages.length;
  }
  expect(messages).toBeGreaterThan(500);
});
