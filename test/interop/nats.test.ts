import { describe, test } from "@jest/globals";
import { checkAll, checkStep, stepsOf, testFaultMatrix, testRandomProjects } from "../deploy/support/fault-suites.js";
import { killProcess } from "../deploy/support/faults.js";
import { NATS } from "./nats.js";

describe.each([2, 1] as const)("through nats-server, protocol %i", (protocol) => {
  testFaultMatrix(protocol, NATS);
  testRandomProjects(protocol, NATS);

  test(
    "a real process that is killed at any step is rolled back",
    () => checkAll(4, stepsOf(protocol), (step) => checkStep(protocol, killProcess, step, NATS)),
    900_000,
  );
});
