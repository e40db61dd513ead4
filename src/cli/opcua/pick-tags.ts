// `lot opcua browse --interactive`.
import { resolveNode } from "../../opcua/client/nodes/resolve.js";
import { mapNodes } from "../../opcua/mapping/map-server.js";
import { saveRoute } from "../../opcua/mapping/route-files.js";
import type { RenderedRoute } from "../../opcua/mapping/route/render-route.js";
import { renderRouteSummary } from "../../opcua/render/map-summary.js";
import { ExitCode } from "../exit-code.js";
import type { Terminal } from "../terminal.js";
import { inSession, type ConnectionFlags } from "./connection.js";
import { explore, requireScreen } from "./explore.js";

export async function pickTags(
  url: string,
  nodeText: string,
  flags: ConnectionFlags,
  terminal: Terminal,
): Promise<ExitCode> {
  requireScreen(terminal);
  await inSession("browse", url, flags, terminal, async (session) => {
    const saved: { path: string; route: RenderedRoute }[] = [];
    const { node } = await resolveNode(session, nodeText);
    await explore(
      session,
      node,
      async (name, nodes) => {
        const path = /\.\w+$/.test(name) ? name : `${name}.lot`;
        const route = await mapNodes(session, nodes, session.link);
        saveRoute(route, path, false);
        saved.push({ path, route });
      },
      terminal,
    );
    for (const { path, route } of saved) terminal.note(renderRouteSummary(route, session.link, path));
  });
  return ExitCode.Ok;
}
