import { testRunCases } from "../support/run-cases.js";

testRunCases({ withPython: false });
