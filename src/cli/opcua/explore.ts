// Puts the explorer on the terminal's alternate screen. Inquirer's core reads the keys and redraws.
import { createPrompt, useEffect, useKeypress, useState } from "@inquirer/core";
import { stringify } from "csv-stringify/sync";
import { LotError } from "../../base/errors.js";
import { printable } from "../../base/text.js";
import type { PlacedNode } from "../../opcua/client/nodes/crawl.js";
import { isFileSpace, type AddressSpace } from "../../opcua/client/address-space.js";
import { Explorer, type ExplorerHost } from "../../opcua/explorer/explorer.js";
import { FRAME_LINES, renderScreen } from "../../opcua/explorer/render-screen.js";
import type { Terminal } from "../terminal.js";
import { abortOnInterrupt } from "./connection.js";

const REFRESH_MS = 1000;
const ENTER_SCREEN = "\x1b[?1049h\x1b[H\x1b[?25l";
const LEAVE_SCREEN = "\x1b[?25h\x1b[?1049l";
const CLEAR_SCREEN = "\x1b[2J\x1b[H";

export function requireScreen(terminal: Terminal): void {
  if (terminal.isInteractive && process.stdout.isTTY && process.env.TERM !== "dumb") return;
  throw new LotError("usage", "--interactive needs a terminal.", { hint: "Leave it out to print the tree." });
}

export async function explore(
  space: AddressSpace,
  start: PlacedNode,
  save: ExplorerHost["save"],
  terminal: Terminal,
): Promise<void> {
  const { stdout } = process;
  const size = (): { columns: number; rows: number } => ({
    columns: Math.max(stdout.columns || 80, 30),
    rows: Math.max(stdout.rows || 24, FRAME_LINES + 1),
  });
  const { signal } = isFileSpace(space) ? abortOnInterrupt(terminal) : space;
  const end = new AbortController();
  const fail = (error: unknown): void => {
    end.abort(error);
  };
  let redraw: (() => void) | undefined;
  let quit: (() => void) | undefined;
  const explorer = new Explorer(space, start, {
    height: () => size().rows - FRAME_LINES,
    onChange: () => redraw?.(),
    quit: () => quit?.(),
    save,
  });
  const draw = (): string => renderScreen(explorer, size(), terminal.style);

  const screen = createPrompt<undefined, object>((_config, done) => {
    const [frame, setFrame] = useState(draw());
    useKeypress((key, readline) => {
      readline.clearLine(0);
      explorer.press(key).catch(fail);
    });
    useEffect(() => {
      redraw = () => {
        setFrame(draw());
      };
      quit = () => {
        done(undefined);
      };
      let isBusy = false;
      const refresh = (): void => {
        if (isBusy) return;
        isBusy = true;
        explorer.refresh().then(() => (isBusy = false), fail);
      };
      const resize = (): void => {
        stdout.write(CLEAR_SCREEN);
        setFrame(" ");
        redraw?.();
        refresh();
      };
      const timer = setInterval(refresh, REFRESH_MS);
      stdout.on("resize", resize);
      explorer.start().catch(fail);
      return () => {
        clearInterval(timer);
        stdout.off("resize", resize);
        redraw = quit = undefined;
      };
    }, []);
    return frame;
  });

  const onAbort = (): void => {
    fail(signal.reason);
  };
  signal.throwIfAborted();
  signal.addEventListener("abort", onAbort);
  stdout.write(ENTER_SCREEN);
  try {
    await screen({}, { signal: end.signal, clearPromptOnDone: true }).finally(() => stdout.write(LEAVE_SCREEN));
  } catch (error) {
    if (explorer.marked.size > 0) {
      terminal.note("These were marked. Saved as a file, the lines are a list for `lot opcua map --from`:");
      terminal.note(
        printable(
          stringify(
            ["NodeId", ...explorer.marked.keys()].map((line) => [line]),
            { quoted: true },
          ),
        ),
      );
    }
    if (end.signal.aborted) throw end.signal.reason;
    throw error instanceof Error && error.name === "ExitPromptError"
      ? new LotError("interrupted", "Interrupted.")
      : error;
  } finally {
    signal.removeEventListener("abort", onAbort);
  }
}
