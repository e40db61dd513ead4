import { withUnusedTemplates } from "../../../src/project/build-project.js";
import type { Project } from "../../../src/project/project.js";
import { nameOccurrencesOf } from "../../../src/project/references/names.js";
import { isInUnreadText } from "../../../src/project/unread-text.js";

/** Whether the project names the model after one of `vias`, such as `PUBLISH MODEL`, or in text that cannot be read. */
export function mayUseModel(project: Project, name: string, vias: readonly string[]): boolean {
  return (
    nameOccurrencesOf(withUnusedTemplates(project), "model", name).some(({ via }) => vias.includes(via)) ||
    isInUnreadText(project, name, ["broken", "thing", "panel", "visu"])
  );
}
