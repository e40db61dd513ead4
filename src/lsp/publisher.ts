// Lints soon after each change, and sends the diagnostics that differ from those that the editor has.
import type { Connection } from "vscode-languageserver";
import { errorMessage } from "../base/errors.js";
import { diagnosticsOf } from "./diagnostics.js";
import type { Session } from "./session.js";

/** Long enough for the completion request that follows a keystroke to be answered first. */
const SHORTEST_DELAY_MS = 10;

/** Nothing is answered while the linter runs, so after a slow run it waits this share of that time for more keystrokes. */
const SHARE_OF_LAST_RUN = 0.1;

export class Publisher {
  private readonly connection: Connection;
  private readonly session: Session;
  /** By URI, as JSON. */
  private sent = new Map<string, string>();
  private timer: NodeJS.Timeout | undefined;
  private lastRunMs = 0;
  private lastFailure: string | undefined;

  constructor(connection: Connection, session: Session) {
    this.connection = connection;
    this.session = session;
  }

  schedule(): void {
    this.cancel();
    const delay = Math.max(SHORTEST_DELAY_MS, this.lastRunMs * SHARE_OF_LAST_RUN);
    this.timer = setTimeout(this.run.bind(this), delay);
  }

  cancel(): void {
    clearTimeout(this.timer);
  }

  private run(): void {
    const start = performance.now();
    try {
      this.publish();
      this.lastFailure = undefined;
    } catch (error) {
      const message = `lot could not check the project, so its findings may be out of date: ${errorMessage(error)}`;
      if (message !== this.lastFailure)
        void this.connection.sendNotification("window/showMessage", { type: 1, message });
      this.lastFailure = message;
    }
    this.lastRunMs = performance.now() - start;
  }

  private publish(): void {
    const all = diagnosticsOf(this.session);
    const now = new Map(all.map((each) => [each.uri, JSON.stringify(each)]));
    // These go first: the editor may take one of them for another spelling of a URI that follows.
    const gone = [...this.sent.keys()].filter((uri) => !now.has(uri)).map((uri) => ({ uri, diagnostics: [] }));
    const changed = all.filter(({ uri }) => now.get(uri) !== this.sent.get(uri));
    for (const each of [...gone, ...changed]) void this.connection.sendDiagnostics(each);
    this.sent = now;
  }
}
