import type { SourceFile } from "../source/source-file.js";
import { buildProject } from "./build-project.js";
import type { Project } from "./project.js";
import type { Settings } from "./settings.js";

/** The project as if it had only the files that pass `keep`. */
export function withFiles(project: Project, keep: (file: SourceFile) => boolean): Project {
  const files = project.files.filter(keep);
  return files.length === project.files.length ? project : buildProject(files, project);
}

export function withSettings(project: Project, settings: Partial<Settings>): Project {
  return buildProject(project.files, { ...project, settings: { ...project.settings, ...settings } });
}
