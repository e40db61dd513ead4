// How long an assistant waits for `lot hook` after an edit, as a multiple of Node's own start-up.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { generateProject } from "./generate-project.js";
import { figure, interleaved, LOT, node, temporaryFolder } from "./measure.js";

const cwd = temporaryFolder({
  ...generateProject(500),
  "edited.lot": "DEFINE ACTION StartLine\nON START DO\n    CALL ACTION NotThere\n",
  "other.txt": "",
});

const hookAfter = (file, expected) => () => {
  const event = { hook_event_name: "PostToolUse", tool_name: "Edit", cwd, tool_input: { file_path: join(cwd, file) } };
  const options = { cwd, env: { PATH: process.env.PATH }, input: JSON.stringify(event), encoding: "utf8" };
  const { stdout, stderr } = spawnSync(process.execPath, [LOT, "hook"], options);
  if (!expected.test(stdout)) throw new Error(`lot hook printed:\n${stdout}${stderr}`);
};

const times = await interleaved(
  { bare: () => node(["-e", "0"]), lot: hookAfter("edited.lot", /NotThere/), other: hookAfter("other.txt", /^$/) },
  15,
);
figure("lot hook on a project of 500 lines, over node -e 0", times.lot / times.bare, { atMost: 8 });
figure("lot hook after an edit of a file that is no LoT, over node -e 0", times.other / times.bare);
