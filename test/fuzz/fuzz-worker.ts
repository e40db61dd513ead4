import { parentPort } from "node:worker_threads";
import { feed } from "./targets.js";

parentPort.on("message", async ({ target, input }) => {
  try {
    await feed(target, Buffer.from(input));
    parentPort.postMessage(undefined);
  } catch (error) {
    const where = error.code === "ERR_ASSERTION" ? "" : ` ${/^\s+(at \S+)/m.exec(error.stack)?.[1]}`;
    const signature = `${error.message.split("\n")[0].replace(/\d+/g, "N").slice(0, 90)}${where}`;
    parentPort.postMessage({ signature, details: error.stack });
  }
});
