// Puts a generated route where the user wants it, and says what there is to know about it.
import { LotError } from "../../base/errors.js";
import { displayPath } from "../../base/paths.js";
import { counted, printable } from "../../base/text.js";
import type { Link } from "../../opcua/client/security.js";
import type { RenderedRoute } from "../../opcua/mapping/render-route.js";
import { renderNextSteps, renderPlanRemarks, tagCountOf } from "../../opcua/render/map-summary.js";
import { fileKindOf } from "../../source/load-file.js";
import { compareWithFile, writeUnlessDifferent } from "../../source/write-file.js";
import type { Terminal } from "../terminal.js";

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
  link: Link,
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
