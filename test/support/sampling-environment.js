// Keeps `npm test` quick: of each file that SLOW_FILES names it runs one test in five, always the same ones.
// LOT_TEST_ALL=1, which `.ci/run` sets, runs them all, and so does naming files or tests.
import { TestEnvironment } from "jest-environment-node";

const SLOW_FILES = [
  /cli\/(?:convert|init|lint|output|output-file|rename|trust|wildcards)/,
  /deploy\/(?:apply|binary|conformance|faults|fleet|missing-input|other-clients|other-readings|plan|project|project-faults|project-others)/,
  /opcua\/(?:nodeset|plc|vendor-lists|model\/(?:command|compile|mistakes|node-ids)|server\/serve-model)/,
  /(?:lint\/(?:broken-definitions|cases|fix\.property)|project\/rename\/laws|syntax\/laws|broker\/transports)/,
  /scenario\/(?:command|replay|replay-plant|run)/,
  /(?:broker\/publish-and-record|fuzz\/targets|lsp\/diagnostics|released\/(?:broker|opcua)|sandbox\/connect)/,
];

export default class SamplingEnvironment extends TestEnvironment {
  #isSampled;
  #count = 0;

  constructor(config, context) {
    super(config, context);
    const path = context.testPath.replaceAll("\\", "/");
    const isSlow = SLOW_FILES.some(({ source }) => new RegExp(`/test/${source}\\.test\\.ts$`).test(path));
    this.#isSampled = isSlow && process.env.LOT_TEST_ALL !== "1" && process.env.LOT_TEST_SUITE === "default";
  }

  handleTestEvent({ name, test }) {
    if (name === "test_start" && this.#isSampled && test.mode !== "skip" && this.#count++ % 5 !== 0) test.mode = "skip";
  }
}
