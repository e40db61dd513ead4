// `lot opcua browse --interactive`.
import { isFileSpace } from "../../opcua/client/address-space.js";
import { resolveNode } from "../../opcua/client/nodes/resolve.js";
import { mapNodes } from "../../opcua/mapping/map-server.js";
import { saveRoute } from "../../opcua/mapping/route-files.js";
import type { RenderedRoute } from "../../opcua/mapping/route/render-route.js";
import { GUESSED_INDEXES, renderRouteSummary } from "../../opcua/render/map-summary.js";
import { ExitCode } from "../exit-code.js";
import type { Terminal } from "../terminal.js";
import { warn } from "../warn.js";
import { inAddressSpace, linkFromFlags } from "./address-space.js";
import type { ConnectionFlags } from "./connection.js";
import { explore, requireScreen } from "./explore.js";

/** Where `lot opcua serve` listens. */
const SIMULATOR_URL = "opc.tcp://127.0.0.1:4840";

export async function pickTags(
  source: string,
  nodeText: string,
  flags: ConnectionFlags & { readonly endpoint?: string },
  terminal: Terminal,
): Promise<ExitCode> {
  requireScreen(terminal);
  await inAddressSpace("browse", source, flags, terminal, async (space) => {
    const link = isFileSpace(space) ? linkFromFlags("A NodeSet", { endpoint: SIMULATOR_URL, ...flags }) : space.link;
    const saved: { path: string; route: RenderedRoute }[] = [];
    const { node } = await resolveNode(space, nodeText);
    await explore(
      space,
      node,
      async (name, nodes) => {
        const path = /\.\w+$/.test(name) ? name : `${name}.lot`;
        const route = await mapNodes(space, nodes, link);
        saveRoute(route, path, false);
        saved.push({ path, route });
      },
      terminal,
    );
    for (const { path, route } of saved) terminal.note(renderRouteSummary(route, link, path));
    if (saved.length === 0 || !isFileSpace(space)) return;
    if (space.hasGuessedIndexes) terminal.note(GUESSED_INDEXES);
    if (flags.endpoint === undefined)
      warn(
        `The route connects to ${SIMULATOR_URL}, as no --endpoint was given. Write the PLC's address in it.`,
        terminal,
      );
  });
  return ExitCode.Ok;
}
