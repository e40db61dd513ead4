// Puts a generated route where the user wants it, and says what there is to know about it.
import { LotError } from "../../base/errors.js";
import { displayPath } from "../../base/paths.js";
import { counted, printable } from "../../base/text.js";
import type { ConnectionProfile } from "../../opcua/client/security/policies.js";
import type { RenderedRoute } from "../../opcua/mapping/route/render-route.js";
import type { RouteUpdate } from "../../opcua/mapping/update/update-file.js";
import { renderNextSteps, renderPlanRemarks, tagCountOf } from "../../opcua/render/map-summary.js";
import { fileKindOf } from "../../source/parse-file.js";
import { compareWithFile, saveSourceFile, writeUnlessDifferent } from "../../workspace/write-file.js";
import type { Terminal } from "../terminal.js";

const FEW_TAGS = 20;

export function checkRouteFile(path: string): void {
  const kind = fileKindOf(path);
  if (kind === "lot" || (kind === undefined && !/\.(?:ya?ml|csv)$/i.test(path))) return;
  throw new LotError("input", `${displayPath(path)} is not a .lot file, which a new route is written as.`, {
    hint: "`lot convert` turns a .lot file into a notebook.",
  });
}

export function saveRoute({ text }: RenderedRoute, path: string, force: boolean | undefined): void {
  checkRouteFile(path);
  if (!force && compareWithFile(path, text).state === "different") {
    throw new LotError("input", `${displayPath(path)} exists, and holds other content. It is unchanged.`, {
      hint: "Add --update to add the new tags to it, or --force to overwrite it.",
    });
  }
  writeUnlessDifferent(path, text, { force });
}

export function summarizeRoute(
  route: RenderedRoute,
  link: ConnectionProfile,
  path: string | undefined,
  remarks: Parameters<typeof renderPlanRemarks>[1],
  terminal: Terminal,
): void {
  const file = path === undefined ? undefined : displayPath(path);
  const size = `${counted(tagCountOf(route), "tag")} in ${counted(route.mappings.length, "mapping")}`;
  const lines = [
    `${file === undefined ? "Made" : `Wrote ${file}:`} route ${route.name}, with ${size}.`,
    ...renderPlanRemarks(route, remarks),
    ...renderNextSteps(route.name, link, file),
  ];
  terminal.note(printable(lines.join("\n")));
}

export async function saveUpdate(
  update: RouteUpdate,
  remarks: Parameters<typeof renderPlanRemarks>[1],
  terminal: Terminal,
): Promise<void> {
  const file = displayPath(update.file.path);
  const added = update.mappings.flatMap(({ tags }) => tags.map(({ address, topic }) => `  ${address} on ${topic}`));
  const count = counted(added.length, "tag");
  // An update that forgets the node or the filter which made the route would pour the whole PLC into it.
  if (terminal.isInteractive && added.length > Math.max(update.oldCount, FEW_TAGS)) {
    const question = `${file} has ${counted(update.oldCount, "tag")}. Add ${count} to it?`;
    if (!(await terminal.confirm(printable(question)))) {
      throw new LotError("refused", `${file} is unchanged.`, {
        hint: "Give the same node, --filter or --from as when the route was made.",
      });
    }
  }
  if (update.isChanged) saveSourceFile(update.file);
  const lines = [
    added.length > 0 ? `Added ${count} to ${file}:` : `${file} lacks no tag.`,
    ...added,
    ...(added.length > 0 ? ["To keep a tag out of later updates, comment it out rather than delete it."] : []),
    ...update.remarks,
    ...renderPlanRemarks(update, remarks),
  ];
  terminal.note(printable(lines.join("\n")));
}
