// `lot sandbox`: a sandbox that runs a project's files, and can load them again when they change.
import { LotError } from "../base/errors.js";
import { counted } from "../base/text.js";
import { SANDBOX_TOPIC } from "../broker/protocol/topics.js";
import type { Bundle } from "../compile/bundle.js";
import { compile } from "../compile/compile.js";
import { loadRunnable } from "../compile/load-runnable.js";
import { brokerDoes } from "../language/broker-versions.js";
import type { Stubs } from "../scenario/stubs.js";
import { loadSettings } from "../workspace/load-settings.js";
import { projectRootAt } from "../workspace/locate.js";
import { loadFiles } from "./live/load-files.js";
import { refuseUnconnectable, RoutePollers } from "./live/route-pollers.js";
import { loadStubs, type StubOptions } from "./load-stubs.js";
import { startSandbox, type SandboxOptions } from "./sandbox.js";

export interface ProjectSandboxOptions extends SandboxOptions, StubOptions {
  /** The names of the OPCUA routes whose real servers are polled. */
  readonly connectedRoutes: readonly string[];
  /** The login for those servers, in place of each route's own. */
  readonly username?: string;
}

export interface ProjectSandbox {
  readonly url: string;
  /** The files and folders in which a change calls for another `load`. */
  readonly watchedPaths: readonly string[];
  /**
   * Reads the files and runs them. The first call tells `onStart` how many definitions there are before any runs, and
   * throws if they cannot run. A later call only traces such a failure, and leaves the old definitions running.
   */
  readonly load: (onStart: (count: number) => void) => void;
  readonly close: () => Promise<void>;
}

/**
 * Checks the project before it listens, but runs nothing until `load`. Without `paths` the sandbox stays empty,
 * and runs as the `brokerVersion` of the project here.
 */
export async function startProjectSandbox(
  paths: readonly string[] | undefined,
  options: ProjectSandboxOptions,
): Promise<ProjectSandbox> {
  const checked = paths && compileFiles(paths, options);
  if (checked) refuseUnconnectable(options.connectedRoutes, checked.bundle, options.env);
  const stubs = checked?.stubs ?? loadStubs(options, undefined);

  const configured = checked
    ? checked.brokerVersion
    : loadSettings(projectRootAt(process.cwd())).settings.brokerVersion;
  // It names that version to its clients too, unless `--protocol` asks for the dialect of another.
  const version = brokerDoes("reply-in-json", configured) === (options.protocol === 1) ? undefined : configured;
  const { url, broker, engine, publish, close } = await startSandbox({ version, ...options, runs: true });
  engine.stubs = stubs;
  publish({ topic: SANDBOX_TOPIC, payload: "true", retain: true });
  const pollers = new RoutePollers(broker, engine, options.connectedRoutes, options.username);
  const runAs = (brokerVersion: string | undefined): void => {
    engine.use((runtime) => {
      runtime.setBrokerVersion(brokerVersion);
    });
  };
  runAs(configured);
  let isStarted = false;
  return {
    url,
    watchedPaths: [checked && paths.length === 0 ? checked.root : (paths ?? []), options.stubFile ?? []].flat(),
    load(onStart) {
      const isReload = isStarted;
      try {
        // Read again even the first time: a file may have changed before the caller began to watch.
        const { bundle, brokerVersion, stubs: fresh } = compileFiles(paths ?? [], options);
        engine.stubs = fresh;
        runAs(brokerVersion);
        isStarted = true;
        if (!isReload) onStart(bundle.definitions.length);
        const changes = loadFiles(broker, engine, bundle);
        if (isReload) engine.trace({ kind: "load", text: changes });
      } catch (error) {
        if (!(error instanceof LotError) || !isReload) throw error;
        engine.trace({ kind: "error", text: `${error.message} What was loaded before still runs.` });
      }
    },
    async close() {
      await pollers.close();
      await close();
    },
  };
}

function compileFiles(
  paths: readonly string[],
  options: ProjectSandboxOptions,
): { bundle: Bundle; root: string; brokerVersion: string | undefined; stubs: Stubs } {
  const { project, requested, syntaxErrors } = loadRunnable(paths);
  if (syntaxErrors.length === 0)
    return {
      bundle: compile(project, { files: requested }),
      root: project.root,
      brokerVersion: project.settings.brokerVersion,
      stubs: loadStubs(options, project),
    };
  options.onSyntaxErrors(syntaxErrors);
  throw new LotError("refused", `The project has ${counted(syntaxErrors.length, "syntax error")}.`);
}
