// Whether a command is about a broker project, and what it may then ask for.
import { LotError } from "../../base/errors.js";
import type { Broker } from "../../broker/connect/resolve-brokers.js";
import { refuseProjectName } from "../../compile/archive.js";
import { filterOfTarget } from "../../project/target-project.js";
import type { DeployInput } from "../deploy-input.js";

interface ProjectFlags {
  readonly project?: string;
  readonly only?: readonly string[];
  readonly skip?: readonly string[];
}

/** `--project`, else the target's `project`. */
export function projectNameFor({ target }: Pick<Broker, "target">, flags: ProjectFlags): string | undefined {
  const name = flags.project ?? target?.project;
  if (name !== undefined) refuseProjectName(name);
  return name;
}

/** A load replaces all of a project, so whatever a deploy left out would be removed. */
export function checkProjectRequest(input: DeployInput, broker: Broker, flags: ProjectFlags): void {
  const name = projectNameFor(broker, flags);
  if (name === undefined) return;
  const part = flags.only?.length
    ? "--only"
    : flags.skip?.length
      ? "--skip"
      : input.isWhole
        ? undefined
        : "A bundle, or a path to a part,";
  if (part !== undefined) {
    throw new LotError(
      "usage",
      `${part} would remove all the rest, since the broker project ${name} is loaded as a whole.`,
      {
        hint: "Deploy the whole project. A target's `include`, `only` and `skip` say what belongs to its archive.",
      },
    );
  }
  if (input.definitionsFor(broker.target).definitions.some(filterOfTarget(broker.target ?? {}))) return;
  throw new LotError("input", `There are no definitions for the broker project ${name}, so a deploy would empty it.`, {
    hint: "Run it in the project's folder, and check the target's `include`, `only` and `skip`.",
  });
}
