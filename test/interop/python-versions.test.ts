import { expect, test } from "@jest/globals";
import { testRunCases } from "../support/run-cases.js";
import { verdictOn } from "../support/scenario.js";

testRunCases({ withPython: true });

test("after 2.22, BYTES reach Python as bytes, and returned bytes become base64", async () => {
  const files = {
    "lot.config.json": '{ "brokerVersion": "2.23.0" }',
    "flip.py": "# Script Name: Flip\ndef flip(data):\n    return data[::-1]\n",
    "a.lot": `DEFINE ACTION Flip
ON TOPIC "in" DO
    CALL PYTHON "Flip.flip"
        WITH (PAYLOAD AS BYTES)
        RETURN AS {flipped}
    PUBLISH TOPIC "out" WITH {flipped}`,
  };
  const steps = ["publish: { topic: in, payload: abc }", "expect: { topic: out, payload: Y2Jh }"];
  expect(await verdictOn(files, steps)).toBe("pass");
});
