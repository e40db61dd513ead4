// `lot opcua browse --interactive`.
import { compareText } from "../../base/text.js";
import { pathText } from "../../opcua/client/nodes/crawl.js";
import { resolveNode } from "../../opcua/client/nodes/resolve.js";
import { renderRoute, type RenderedRoute } from "../../opcua/mapping/route/render-route.js";
import { tagsOfNodes } from "../../opcua/mapping/tags/tags-of-server.js";
import { ExitCode } from "../exit-code.js";
import type { Terminal } from "../terminal.js";
import { inSession, type ConnectionFlags } from "./connection.js";
import { explore, requireScreen } from "./explore.js";
import { saveRoute, summarizeRoute } from "./route-output.js";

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
        const sorted = nodes.toSorted((a, b) => compareText(pathText(a), pathText(b)));
        const route = renderRoute(await tagsOfNodes(session, sorted, () => undefined), { link: session.link });
        saveRoute(route, path, false);
        saved.push({ path, route });
      },
      terminal,
    );
    for (const { path, route } of saved) summarizeRoute(route, session.link, path, {}, terminal);
  });
  return ExitCode.Ok;
}
