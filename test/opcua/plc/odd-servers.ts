// Servers that abort a large reply, or whose NodeIds are not UTF-8.
import { expect, test } from "@jest/globals";
import { listNodes } from "../../../src/opcua/client/nodes/listing.js";
import { resolveNode } from "../../../src/opcua/client/nodes/resolve.js";
import { tagsBelow } from "../../../src/opcua/mapping/tags/tags-of-server.js";
import { renderIncomplete } from "../../../src/opcua/render/listing.js";
import { addVariable, RACKS, SLOTS } from "../support/plant.js";
import type { Plc } from "../support/plc.js";

export function oddServerTests(plc: Plc) {
  const below = (find, text: string) =>
    plc.session(async (session) => find(session, (await resolveNode(session, text)).node, { onProgress() {} }));

  test("halves its batches, then its pages, when replies end in an abort chunk, keeps the page size, and frees the points that it lost", async () => {
    plc.onRequest = (_, service) => void (plc.largestReply = /^(?:Browse|Read$)/.test(service) ? 700 : Infinity);
    const { variables, unread } = await below(listNodes, "Racks");
    expect(unread.map(({ problem }) => problem)).toEqual([]);
    expect(new Set([...variables.values()].map(({ reading }) => reading.value)).size).toBe(RACKS * SLOTS);
    const pages = plc.sent("Browse").map(({ requestedMaxReferencesPerNode }) => requestedMaxReferencesPerNode);
    expect(pages.at(-1)).toBeLessThan(SLOTS);
    expect(pages).toEqual(pages.toSorted((a, b) => b - a));
  });

  test("browse and map name each node whose NodeId is not UTF-8, and go on", async () => {
    const added = ["T~r", "T^r", "Tor"].map((name) => addVariable(plc.node("Scratch"), name, "Int16", 1));
    plc.garble = (data) =>
      Buffer.from(data.toString("latin1").replaceAll("T~r", "Tür").replaceAll("T^r", "Tär"), "latin1");
    const [listing, { tags, skipped }] = [await below(listNodes, "Scratch"), await below(tagsBelow, "Scratch")];
    for (const node of added) node.namespace.deleteNode(node);
    expect(
      renderIncomplete(listing.unread).match(/T\ufffdr: BadNodeIdUnknown, since its NodeId is not UTF-8/g),
    ).toHaveLength(2);
    expect(tags.map(({ nodeId }) => nodeId)).toEqual(["ns=2;s=Scratch.Tor"]);
    expect(skipped.map(({ reason }) => reason)).toEqual(
      Array(2).fill("its NodeId is not UTF-8, so no route can name it"),
    );
  });
}
