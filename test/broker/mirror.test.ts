import { expect, test } from "@jest/globals";
import { StateMirror } from "../../src/broker/state/mirror.js";

test("a stored message that comes after a newer one is ignored, until the next connection", () => {
  const mirror = new StateMirror();
  const take = (source: string, isRetained: boolean) =>
    mirror.take({ topic: "$SYS/Coreflux/Actions/Fill", payload: Buffer.from(source), isRetained }, true);
  take("DEFINE ACTION Fill new", false);
  take("DEFINE ACTION Fill old", true);
  expect(mirror.copies.get("action/Fill")).toMatchObject({ source: "DEFINE ACTION Fill new", isLive: true });
  mirror.restart();
  take("DEFINE ACTION Fill new", true);
  expect(mirror.copies.get("action/Fill")).toMatchObject({ isLive: false, isRepublished: false });
});
