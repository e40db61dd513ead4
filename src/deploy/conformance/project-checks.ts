// What lot assumes of broker projects. A load would stop the user's own project, so none is tried while one is active.
import { LotError } from "../../base/errors.js";
import { aboutName } from "../../broker/protocol/command.js";
import { itemKeyOf } from "../../broker/protocol/item.js";
import { listItems } from "../../broker/state/listing.js";
import { addProjectCommand, downloadProject, listProjects } from "../../broker/state/projects.js";
import { archiveOf, swapProjectOf } from "../../compile/archive.js";
import { remarksIn } from "../broker-project/check-load.js";
import { validateProject } from "../broker-project/project-commands.js";
import { definitionsIn } from "../broker-project/read-project.js";
import type { DesiredItem } from "../plan/change.js";
import { isSameSource } from "../plan/sources.js";
import { expecting, said, type Check, type Observation } from "./check.js";
import type { Harness } from "./harness.js";

export const PROJECT_CHECKS: readonly Check[] = [
  check("-addProject stores a zip whose base64 holds `//`, and loads nothing", async (harness) => {
    const reply = await add(harness, harness.prefix, [listener(harness, "First")]);
    if (reply.verdict !== "success") return expecting("success", reply);
    const { stored, active } = await listProjects(harness.session);
    return { holds: stored.includes(harness.prefix) && active !== harness.prefix, seen: said(reply) };
  }),
  onStored("A second -addProject of that name is refused", async (harness) =>
    expecting("failure", await add(harness, harness.prefix, [listener(harness, "First")])),
  ),
  onStored("-getProject publishes a zip with the same definitions", async (harness) => {
    const [found, ...others] = definitionsIn(await downloadProject(harness.session, harness.prefix));
    const holds = others.length === 0 && isSameSource("action", found?.source, listener(harness, "First").source);
    return { holds, seen: holds ? "The same." : "Other definitions." };
  }),
  onStored("-validateLotnb --project accepts it", async (harness) => {
    const errors = await validateProject(harness.session, harness.prefix);
    return { holds: errors && errors.length === 0, seen: errors ? `${errors.length} errors.` : "No verdict." };
  }),
  onIdleBroker("A load makes the project own its definitions, and leaves ad hoc ones", async (harness) => {
    await harness.add(listener(harness, "AdHoc"));
    const reply = await harness.send(aboutName("-loadProject", harness.prefix));
    const owners = await ownersOf(harness, "First", "AdHoc");
    return { holds: owners.join() === `${harness.prefix},ad hoc`, seen: said(reply) };
  }),
  onIdleBroker("A load of another project replaces them, and names a definition that fails", async (harness) => {
    const swap = swapProjectOf(harness.prefix);
    const orphan = `${harness.prefix}Orphan`;
    const failing = {
      kind: "model",
      name: orphan,
      source: `DEFINE MODEL ${orphan} FROM ${orphan}Parent\n    ADD INT "n"`,
    } as const;
    await add(harness, swap, [failing, listener(harness, "Second")]);
    const reply = await harness.send(aboutName("-loadProject", swap));
    const isNamed = remarksIn(reply).some((remark) => remark.includes(orphan));
    const owners = await ownersOf(harness, "First", "Second");
    return { holds: isNamed && owners.join() === `absent,${swap}`, seen: `${said(reply)} Named: ${String(isNamed)}.` };
  }),
  onIdleBroker("Removing a project that is not active leaves the active one", async (harness) => {
    const reply = await harness.send(aboutName("-removeProject", harness.prefix));
    const [owner] = await ownersOf(harness, "Second");
    return { holds: reply.verdict === "success" && owner === swapProjectOf(harness.prefix), seen: said(reply) };
  }),
  onIdleBroker("-unloadProject removes its definitions", async (harness) => {
    const reply = await harness.send({ verb: "-unloadProject" });
    const [owners, { active }] = [await ownersOf(harness, "Second", "AdHoc"), await listProjects(harness.session)];
    return { holds: owners.join() === "absent,ad hoc" && active === undefined, seen: said(reply) };
  }),
];

function check(assumption: string, run: (harness: Harness) => Promise<Observation>): Check {
  const differs = (error: unknown): Observation => {
    if (error instanceof LotError && error.kind === "refused")
      return { holds: false, seen: "Refused, or not understood." };
    throw error;
  };
  return { assumption, needsEnvelope: true, run: (harness) => run(harness).catch(differs) };
}

function onStored(assumption: string, run: (harness: Harness) => Promise<Observation>): Check {
  return check(assumption, async (harness) =>
    harness.projects.size > 0 ? run(harness) : { holds: undefined, seen: "No project could be stored." },
  );
}

function onIdleBroker(assumption: string, run: (harness: Harness) => Promise<Observation>): Check {
  return onStored(assumption, async (harness) => {
    const { active } = await listProjects(harness.session);
    return active === undefined || harness.projects.has(active)
      ? run(harness)
      : { holds: undefined, seen: "A project of yours is active, and a load would stop it." };
  });
}

async function add(harness: Harness, name: string, definitions: readonly DesiredItem[]): ReturnType<Harness["send"]> {
  // The zip's own comment is bytes whose base64 is `////`, wherever they stand.
  const archive = Buffer.concat([
    archiveOf(name, definitions).subarray(0, -2),
    Buffer.from([8, 0]),
    Buffer.alloc(8, 0xff),
  ]);
  const isNew = !harness.projects.has(name);
  harness.projects.add(name);
  const reply = await harness.send(addProjectCommand(name, archive));
  if (isNew && reply.verdict !== "success" && reply.verdict !== "unanswered") harness.projects.delete(name);
  return reply;
}

function listener({ prefix, topic }: Harness, suffix: string): DesiredItem {
  const name = prefix + suffix;
  return {
    kind: "action",
    name,
    source: `DEFINE ACTION ${name}\nON TOPIC "${topic}/in" DO\n    KEEP TOPIC "${topic}/out" WITH 1`,
  };
}

async function ownersOf(harness: Harness, ...suffixes: string[]): Promise<string[]> {
  const { items } = await listItems(harness.session, new Set());
  return suffixes.map((suffix) => {
    const item = items.get(itemKeyOf(listener(harness, suffix)));
    return item ? (item.owner?.name ?? "ad hoc") : "absent";
  });
}
