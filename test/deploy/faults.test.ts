import { describe } from "@jest/globals";
import { testFaultMatrix, testRandomProjects } from "./support/fault-suites.js";

describe.each([2, 1] as const)("protocol %i", (protocol) => {
  testFaultMatrix(protocol);
  testRandomProjects(protocol);
});
