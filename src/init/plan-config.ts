// Decides what the project's config is to hold. It writes nothing.
import { join } from "node:path";
import { LotError } from "../base/errors.js";
import { buildProject } from "../project/build-project.js";
import { DEFAULT_SETTINGS } from "../project/settings.js";
import { CONFIG_FILE } from "../workspace/config.js";
import { displayPath } from "../workspace/display-path.js";
import { isFolder, nearestFolderWith } from "../workspace/folders.js";
import { loadProject } from "../workspace/load-project.js";
import { loadText } from "../workspace/text-file.js";
import { adopt } from "./adopt/adopt.js";
import type { Answers, Ask } from "./adopt/questions.js";
import { withJsonEdits } from "./edit-json.js";
import { exists, type InitFile } from "./plan-init.js";
import { CONFIG } from "./project-templates.js";

/** The questions are for the first config of existing LoT. Flags also change a config that is there. */
export async function planConfig(
  folder: string,
  hasLot: boolean,
  answers: Answers,
  ask: Ask | undefined,
): Promise<{ file: InitFile; next: string[] }> {
  // A second config here would split this folder off from the project above, and a prune there would then remove its
  // definitions.
  const root = (hasLot ? nearestFolderWith(CONFIG_FILE, folder) : undefined) ?? folder;
  const path = join(root, CONFIG_FILE);
  const isNew = !exists(path);
  const hasQuestions = hasLot && isNew;
  if (!hasQuestions && Object.keys(answers).length === 0)
    return { file: isNew ? { path, text: CONFIG } : { path }, next: [] };

  const project = isFolder(root)
    ? loadProject([root]).project
    : buildProject([], { root, extent: "declared", settings: DEFAULT_SETTINGS });
  const { edits, unasked, guesses } = await adopt(project, answers, hasQuestions ? ask : undefined);
  const old = isNew ? undefined : loadText(path);
  const text = withJsonEdits(old?.text ?? CONFIG, edits);
  if (text === old?.text) return { file: { path }, next: [] };
  if (root !== folder) {
    throw new LotError("usage", `This folder belongs to ${displayPath(path)}, and init writes nothing outside it.`, {
      hint: `Give these flags to \`lot init ${displayPath(root)}\`.`,
    });
  }
  const open = ["These questions are open. Answer them in a second `lot init`, with flags:", ...unasked].join("\n  - ");
  return { file: { path, old, text }, next: [...guesses, ...(hasQuestions && unasked.length > 0 ? [open] : [])] };
}
