import type { Option } from "commander";
import { renderDuration } from "../base/duration.js";
import { DEFAULT_LIMIT_MS } from "../python/python.js";
import { durationOption } from "./flags.js";

export function pythonTimeoutOption(): Option {
  return durationOption("--python-timeout <time>", "the limit on each Python call", renderDuration(DEFAULT_LIMIT_MS));
}
