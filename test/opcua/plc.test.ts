// The client commands against one small PLC. The suites share it, since a server costs seconds to start.
import { describe } from "@jest/globals";
import { browseTests } from "./plc/browse.js";
import { checkTests } from "./plc/check.js";
import { exportTests } from "./plc/export.js";
import { fileTests } from "./plc/file.js";
import { interactiveTests } from "./plc/interactive.js";
import { mapTests } from "./plc/map.js";
import { oddServerTests } from "./plc/odd-servers.js";
import { readTests } from "./plc/read.js";
import { sessionTests } from "./plc/session.js";
import { watchTests } from "./plc/watch.js";
import { writePartTests } from "./plc/write-parts.js";
import { writeTests } from "./plc/write.js";
import { LARGEST_CHUNK } from "./support/files.js";
import { buildPlant } from "./support/plant.js";
import { ua, usePlc } from "./support/plc.js";

const plc = usePlc(
  {
    securityPolicies: [ua.SecurityPolicy.None],
    securityModes: [ua.MessageSecurityMode.None],
    serverCapabilities: {
      maxBrowseContinuationPoints: 2,
      maxByteStringLength: LARGEST_CHUNK,
      minSupportedSampleRate: 50,
      operationLimits: { maxNodesPerRead: 100, maxNodesPerBrowse: 40, maxMonitoredItemsPerCall: 10 },
    },
  },
  buildPlant,
);

describe("a session", () => sessionTests(plc));
describe("browse", () => browseTests(plc));
describe("browse --interactive", () => interactiveTests(plc));
describe("read", () => readTests(plc));
describe("write and call", () => writeTests(plc));
describe("write a part", () => writePartTests(plc));
describe("an odd server", () => oddServerTests(plc));
describe("watch", () => watchTests(plc));
describe("map", () => mapTests(plc));
describe("check", () => checkTests(plc));
describe("export", () => exportTests(plc));
describe("file", () => fileTests(plc));
