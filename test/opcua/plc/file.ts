import { createHash } from "node:crypto";
import { readdirSync, readFileSync, readlinkSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test } from "@jest/globals";
import { download } from "../../../src/opcua/files/download.js";
import { findDestination, openLocalFile, upload } from "../../../src/opcua/files/upload.js";
import { makeFolder } from "../../support/folder.js";
import { files, LARGEST_CHUNK, openHandles } from "../support/files.js";
import { failureOf, ua, type Plc } from "../support/plc.js";
import { slowTest } from "../../support/slow-test.js";

/** No two stretches of it are alike, so that a chunk out of place shows. */
const LONG = createHash("shake256", { outputLength: 30_000 }).update("recipe").digest();
const RECIPE = "FileSystem/recipe.csv";

export function fileTests(plc: Plc) {
  const get = (node: string, local: string, more = {}, connection = {}) =>
    plc.session((session) => download(session, node, { local, onProgress() {}, ...more }), connection);
  async function put(node: string, content: Buffer | string, more = {}) {
    const local = await openLocalFile(join(makeFolder({ "new.bin": content }), "new.bin"));
    return plc
      .session(async (session) =>
        upload(session, local, await findDestination(session, node, local), { onProgress() {}, ...more }),
      )
      .finally(() => local.handle.close());
  }
  const secondInput = (request) => request.methodsToCall?.[0].inputArguments[1];
  const isRead = (request) => secondInput(request)?.dataType === ua.DataType.Int32;
  const isWrite = (request) => secondInput(request)?.dataType === ua.DataType.ByteString;
  const entriesOf = (folder: string) => readdirSync(folder).filter((name) => name !== ".git");

  afterEach(() => expect([...openHandles.values()]).toEqual([]));

  test("lists a folder, and shows one file", async () => {
    const { stdout } = await plc.lot("file ls");
    expect(stdout.replace(/ +ns=.*/g, "")).toMatchInlineSnapshot(`
     "Update/
     ../../escape.txt  25 bytes  rw
     firmware.bin      21 bytes  r
     recipe.csv        19 bytes  rw
     "
    `);
    const stat = await plc.lot("file stat", ["FileSystem/firmware.bin", "--format", "json"]);
    expect(JSON.parse(stat.stdout).files).toMatchObject([
      { name: "firmware.bin", kind: "file", size: 21, writable: false, openCount: 0 },
    ]);
  });

  test("puts only with --yes, and gets the same bytes back, in chunks that the server takes", async () => {
    const cwd = makeFolder({ "recipe.csv": LONG });
    expect(await plc.lot("file put", ["FileSystem", "recipe.csv"], { cwd })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("replaces Objects/FileSystem/recipe.csv (19 bytes)"),
    });
    expect(plc.sent("Call")).toEqual([]);
    expect(await plc.lot("file put", ["FileSystem", "recipe.csv", "--yes"], { cwd })).toMatchObject({ code: 0 });
    expect(Math.max(...plc.requests.filter(isWrite).map((request) => secondInput(request).value.length))).toBe(
      LARGEST_CHUNK,
    );
    expect(await plc.lot("file get", [RECIPE, "back.csv"], { cwd })).toMatchObject({ code: 0, stderr: "" });
    expect(readFileSync(join(cwd, "back.csv")).equals(LONG)).toBe(true);
  });

  test("replaces a longer file whole, appends if asked, and creates a missing one", async () => {
    files.set("recipe.csv", LONG);
    await put(RECIPE, "short");
    await put(RECIPE, " more", { append: true });
    await put("FileSystem/fresh.txt", "");
    await put("FileSystem", "by its own name");
    expect(["recipe.csv", "fresh.txt", "new.bin"].map((name) => files.get(name)?.toString())).toEqual([
      "short more",
      "",
      "by its own name",
    ]);
  });

  test("halves a chunk that is too large, without losing the bytes that the server had read", async () => {
    plc.onRequest = (request) =>
      isWrite(request) && secondInput(request).value.length > 1500 ? "BadRequestTooLarge" : undefined;
    plc.onResponse = ({ results }, request) => {
      if (isRead(request) && secondInput(request).value > 1500)
        results[0] = new ua.CallMethodResult({ statusCode: ua.StatusCodes.BadEncodingLimitsExceeded });
    };
    await put(RECIPE, LONG);
    const { local } = await get(RECIPE, makeFolder());
    expect(readFileSync(local).equals(LONG)).toBe(true);
  });

  slowTest("leaves no partial file and no handle after a failed or interrupted get", async () => {
    files.set("recipe.csv", LONG);
    const folder = makeFolder({ "recipe.csv": "old" });
    plc.onRequest = (request) =>
      isRead(request) && plc.requests.filter(isRead).length === 3 ? "BadDeviceFailure" : undefined;
    expect((await failureOf(get(RECIPE, folder, { force: true }))).message).toContain("BadDeviceFailure");
    const lot = plc.startLot("file get", [RECIPE, "--force"], { cwd: folder });
    plc.onRequest = (request) => (isRead(request) ? (lot.child.kill("SIGINT"), "ignore") : undefined);
    expect((await lot.ended).code).toBe(130);
    expect(entriesOf(folder)).toEqual(["recipe.csv"]);
    expect(readFileSync(join(folder, "recipe.csv"), "utf8")).toBe("old");
  });

  test("stops at a failed write, and says that the file is partial", async () => {
    plc.onRequest = (request) =>
      isWrite(request) && plc.requests.filter(isWrite).length === 2 ? "BadDeviceFailure" : undefined;
    expect((await failureOf(put(RECIPE, LONG))).message).toContain("Objects/FileSystem/recipe.csv is now partial");
    expect(plc.requests.filter(isWrite)).toHaveLength(2);
  });

  test("says that the file may be empty when the link drops as it is opened", async () => {
    plc.onRequest = (_, service) => (service === "Call" ? (plc.cut(), "ignore") : undefined);
    expect(await failureOf(put(RECIPE, "new"))).toMatchObject({
      kind: "unreachable",
      hint: expect.stringContaining("it may now be empty"),
    });
  });

  (process.platform === "win32" ? test.skip : test)("gets a file through a local link, which stays one", async () => {
    const folder = makeFolder({ "real.bin": "old" });
    symlinkSync("real.bin", join(folder, "link.bin"));
    await get("FileSystem/firmware.bin", join(folder, "link.bin"), { force: true });
    expect(readlinkSync(join(folder, "link.bin"))).toBe("real.bin");
    expect(readFileSync(join(folder, "real.bin"), "utf8")).toBe("This is firmware.bin.");
  });

  test("notices a server that keeps the tail of the old file", async () => {
    files.set("recipe.csv", LONG);
    plc.onRequest = ({ methodsToCall }) =>
      void (
        methodsToCall?.[0].inputArguments[0].dataType === ua.DataType.Byte &&
        (methodsToCall[0].inputArguments[0].value = 2)
      );
    expect((await failureOf(put(RECIPE, "short"))).message).toContain("has 30,000 bytes, not 5");
  });

  slowTest("makes the local folder that it is asked to fetch into", async () => {
    const cwd = makeFolder();
    expect(await plc.lot("file get", ["FileSystem/firmware.bin", "logs/today/"], { cwd })).toMatchObject({ code: 0 });
    expect(readFileSync(join(cwd, "logs", "today", "firmware.bin"), "utf8")).toBe("This is firmware.bin.");
  });

  slowTest("overwrites no other content, and takes only the last part of a remote name", async () => {
    files.set("recipe.csv", Buffer.from("new"));
    const folder = makeFolder({ "recipe.csv": "old" });
    expect((await failureOf(get(RECIPE, folder))).hint).toContain("--force");
    const { stdout } = await plc.lot("file ls", ["--format", "json"]);
    await get(JSON.parse(stdout).files.find(({ name }) => name.startsWith("..")).nodeId, folder);
    expect(entriesOf(folder)).toEqual(["escape.txt", "recipe.csv"]);
  });

  test("refuses what is read-only, no file, or another protocol", async () => {
    expect((await failureOf(put("FileSystem/firmware.bin", "x"))).message).toContain("is not writable");
    expect((await failureOf(get("FileSystem", makeFolder()))).message).toBe("Objects/FileSystem is not a file.");
    expect((await failureOf(get("FileSystem/Update", makeFolder()))).message).toContain("is not supported");
    expect(plc.sent("Call")).toEqual([]);
  });
}
