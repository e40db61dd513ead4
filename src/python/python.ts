// Runs a project's scripts in the user's own Python, in one process that starts at the first call.
import { renderDuration } from "../base/duration.js";
import { listed } from "../base/text.js";
import type { Answer } from "../runtime/host.js";
import { findPython, pythonCommands } from "./find-python.js";
import { HOST_PROGRAM } from "./host-program.js";
import { LineProcess } from "./line-process.js";

/** The broker's own time limit for a Python call. */
export const DEFAULT_LIMIT_MS = 30_000;

export interface PythonScript {
  readonly name: string;
  readonly source: string;
}

interface Reply {
  readonly text?: string;
  readonly wasText?: boolean;
  readonly isMissing?: boolean;
  readonly error?: string;
  readonly printed?: string;
}

export class Python {
  /** Takes what a script prints. */
  onPrint: ((script: string, text: string) => void) | undefined;

  /** The clock that scripts see, in milliseconds since 1970. Without it they have the real one. */
  now: (() => number) | undefined;

  private readonly limitMs: number;
  private found: { readonly path: string | undefined } | undefined;
  private child: LineProcess | undefined;
  /** The source from which each module was made. */
  private readonly imported = new Map<string, string>();

  constructor(limitMs = DEFAULT_LIMIT_MS) {
    this.limitMs = limitMs;
  }

  /** `args` is a JSON array. A script's globals last from call to call, until its source changes or it is forgotten. */
  call({ name: script, source }: PythonScript, name: string, args: string): Answer {
    const target = `\`${script}.${name}\``;
    const { path } = (this.found ??= { path: findPython(pythonCommands()) });
    if (path === undefined) {
      const tried = listed(
        pythonCommands().map((command) => `\`${command}\``),
        "or",
      );
      return unavailable(
        `${target} needs Python 3, and ${tried} did not start one. Install it, name it in LOT_PYTHON, or stub the call.`,
      );
    }
    if (this.imported.get(script) !== source) {
      // Importing a large package is slow, so a short limit on calls does not apply.
      const { error } = this.ask(path, { script, source }, Math.max(this.limitMs, DEFAULT_LIMIT_MS));
      if (error !== undefined) return unavailable(`The script \`${script}\` does not import: ${error}.`);
      this.imported.set(script, source);
    }
    const { text = "", wasText, isMissing, error } = this.ask(path, { script, function: name, args }, this.limitMs);
    if (isMissing) return unavailable(`The script \`${script}\` has no function \`${name}\`.`);
    return error === undefined
      ? { kind: "text", text, wasText }
      : { kind: "failed", message: `${target} failed: ${error}.` };
  }

  /** Makes the next call import one script afresh, or every script. */
  forget(script?: string): void {
    if (script === undefined) this.imported.clear();
    else this.imported.delete(script);
  }

  close(): void {
    this.child?.close();
    this.child = undefined;
    this.forget();
  }

  private ask(path: string, request: { readonly script: string } & Record<string, string>, limitMs: number): Reply {
    // Without PYTHONSAFEPATH, Python 3.13 imports `linecache` from the current folder before the host's first line runs.
    this.child ??= new LineProcess(path, ["-B", "-X", "utf8", "-c", HOST_PROGRAM], { PYTHONSAFEPATH: "1" });
    const answer = this.child.ask(JSON.stringify({ ...request, now: this.now?.() }), limitMs);
    if (answer.kind !== "line") {
      this.close();
      return { error: answer.kind === "late" ? `it ran for more than ${renderDuration(limitMs)}` : "Python ended" };
    }
    const reply = JSON.parse(answer.line) as Reply;
    if (reply.printed) this.onPrint?.(request.script, reply.printed.trimEnd());
    return reply;
  }
}

function unavailable(message: string): Answer {
  return { kind: "unavailable", message };
}
