import { LotError } from "../base/errors.js";
import { isRecord } from "../source/data/json-text.js";
import { parseYamlFile } from "../source/data/yaml-file.js";
import { loadText } from "../workspace/text-file.js";

/**
 * The stage for our job in the pipeline at `path`, since GitLab refuses one that the pipeline does not list. Every
 * pipeline has `.pre`, but one with no other job does not start, so that is only for stages that cannot be told.
 */
export function stageIn(path: string): string {
  const pipeline = loadPipeline(path);
  if (pipeline === undefined) return ".pre";
  const { stages = pipeline.include === undefined ? ["test"] : [] } = pipeline;
  const names = [stages].flat(Infinity).filter((name) => typeof name === "string");
  return names.find((name) => name === "test") ?? names.find((name) => !name.startsWith(".")) ?? ".pre";
}

function loadPipeline(path: string): Record<string, unknown> | undefined {
  try {
    // `!reference` is GitLab's own tag, which YAML does not know.
    const text = loadText(path).text.replace(/!reference\s*\[[^\]]*\]/g, "[]");
    const { value } = parseYamlFile({ path, name: path, text });
    return isRecord(value) ? value : value === null ? {} : undefined;
  } catch (error) {
    if (error instanceof LotError) return undefined;
    throw error;
  }
}
