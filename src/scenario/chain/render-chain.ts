// The chain of `lot run`, for a person and as JSON.
import type { ChalkInstance } from "chalk";
import type { Diagnostic } from "../../base/diagnostic.js";
import { hideValues, MASK, withoutSecrets } from "../../base/secrets.js";
import { counted, listed, oneLine } from "../../base/text.js";
import { keyOfDefinition } from "../../runtime/broker-state.js";
import type { CodeLocation } from "../../runtime/host.js";
import { renderTraceEvent } from "../../runtime/trace.js";
import { asString } from "../../runtime/values/value.js";
import { displayPath } from "../../workspace/display-path.js";
import { linePlaceOf } from "../report/pretty.js";
import { lineIn } from "../run/diagnostic-in.js";
import type { ChainStep } from "./chain-recorder.js";
import type { Chain } from "./run-chain.js";

const MAX_STEPS_SHOWN = 500;
/** A trace pads the kind of each event to this width. */
const LABEL = " ".repeat(8);

export function renderChain(chain: Chain, style: ChalkInstance): string {
  const { phases, notices, secrets, setup } = chain;
  const lines: string[] = [];
  let shown = 0;
  const source = (place: CodeLocation, lead = ""): string => {
    const line = lineIn(chain.project, place);
    const text = hideValues(line.excerpt?.text.trim() ?? "", secrets, () => MASK);
    return LABEL + style.dim(`${lead}${linePlaceOf(line)}  ${oneLine(text)}`);
  };
  const draw = ({ traceEvent, place, next, lastLine }: ChainStep, indent: string, clock = ""): void => {
    if (++shown > MAX_STEPS_SHOWN) return;
    const isRun = traceEvent.kind === "run";
    const where = isRun && place ? style.dim(`  ${linePlaceOf(lineIn(chain.project, place))}`) : "";
    lines.push(indent + renderTraceEvent(traceEvent, secrets, style) + clock + where);
    if (place && !isRun) lines.push(indent + source(place));
    if (lastLine && next.length === 0) lines.push(indent + source(lastLine, "It did nothing, and ended at "));
    for (const step of next) draw(step, `${indent}  `);
  };
  for (const { stimulus, roots } of phases) {
    for (const root of roots) {
      draw(
        root,
        "",
        stimulus?.kind === "advance" ? ` at ${new Date(root.time).toISOString().replace(".000", "")}` : "",
      );
    }
  }
  const steps = phases.flatMap((phase) => phase.steps);
  if (shown > MAX_STEPS_SHOWN)
    lines.push(`… ${steps.length - MAX_STEPS_SHOWN} more steps; --format json has every message …`);
  const countOf = (kind: string): number => steps.filter(({ traceEvent }) => traceEvent.kind === kind).length;
  const madeUp = Object.keys(setup.secrets ?? {});
  const notes = [
    ...notices.map((each) => `${linePlaceOf(each)}: ${each.message}`),
    ...(madeUp.length > 0
      ? [oneLine(`No secret is known here, so a made-up value stood in for ${listed(madeUp)}.`)]
      : []),
  ];
  const summary = `${counted(countOf("run"), "run")}, ${counted(countOf("out"), "message")}, ${counted(countOf("error"), "error")}.`;
  return [lines.join("\n"), notes.map((note) => `${style.yellow("note:")} ${note}`).join("\n"), style.bold(summary)]
    .filter((block) => block !== "")
    .join("\n\n");
}

export function chainAsJson(chain: Chain): object {
  const hidden = (text: string): string => withoutSecrets(text, chain.secrets);
  const placeOf = ({ file, cell, line }: Diagnostic): object => ({ file: displayPath(file), cell, line });
  const origin = (place: CodeLocation | undefined): object | undefined =>
    place && { by: keyOfDefinition(place.definition), ...placeOf(lineIn(chain.project, place)) };
  const written = (steps: readonly ChainStep[], kind: "out" | "keep"): object[] =>
    steps.flatMap(({ traceEvent, time, place }) => {
      if (traceEvent.kind !== kind) return [];
      const [topic, payload] = [hidden(traceEvent.topic), hidden(asString(traceEvent.payload))];
      return { topic, payload, ...origin(place), retain: traceEvent.retain, time: new Date(time).toISOString() };
    });
  const [start = [], ...later] = chain.phases.map(({ steps }) => steps);
  const steps = later.flat();
  return {
    messages: written(steps, "out"),
    errors: [...start, ...steps].flatMap(({ failure }) =>
      failure ? { ...origin(failure), message: hidden(failure.message) } : [],
    ),
    kept: written(steps, "keep"),
    requests: steps.flatMap(({ traceEvent, place }) => {
      if (traceEvent.kind !== "request") return [];
      const { kind, owner, name, fields } = traceEvent.request;
      const texts = Object.entries(fields).map(([key, text]) => [key, hidden(text)] as const);
      return { kind, target: `${owner}.${name}`, fields: Object.fromEntries(texts), ...origin(place) };
    }),
    messagesAtStart: written(start, "out"),
    notices: chain.notices.map((each) => ({ ...placeOf(each), message: each.message })),
  };
}
