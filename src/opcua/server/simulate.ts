// Moves numbers along slow waves. A value depends only on the seed, the NodeId and the number of the step.
import { createHash } from "node:crypto";
import type * as Ua from "node-opcua";
import { INTEGER_LIMITS, type Range } from "../built-in-types.js";
import { loadFullLibrary } from "../library.js";
import { numberOfVariant, variantOfNumber } from "./variants.js";

const STEP_MS = 500;

/** `toFixed` throws above 100 decimals. */
const MAX_DECIMALS = 100;

export interface SimulatedSignal {
  readonly variable: Ua.UAVariable;
  readonly range?: Range;
}

/** Returns a function that stops the simulation. */
export function startSimulation(signals: readonly SimulatedSignal[], seed: number): () => void {
  const { DataType, VariantArrayType } = loadFullLibrary();
  const movers = signals.flatMap(({ variable, range }) => {
    const { value } = variable.readValue();
    const start = value.arrayType === VariantArrayType.Scalar ? numberOfVariant(value) : undefined;
    if (start === undefined) return [];
    const type = DataType[value.dataType];
    const wave = waveOf(`${seed} ${variable.nodeId.toString()}`, type, start, range);
    return [
      (step: number) => {
        variable.setValueFromSource(variantOfNumber(type, wave(step)));
      },
    ];
  });
  let step = 0;
  const timer = setInterval(() => {
    step++;
    for (const move of movers) move(step);
  }, STEP_MS);
  return () => {
    clearInterval(timer);
  };
}

/**
 * A value for each step. It stays within `range`; without one, within a tenth of `start`, or from 0 to 100 if `start`
 * is 0.
 */
export function waveOf(key: string, type: string, start: number, range?: Range): (step: number) => number {
  const limits = INTEGER_LIMITS[type];
  const spread = Math.max(Math.abs(start) / 10, limits ? 1 : 0);
  const isUsable = start !== 0 && Number.isFinite(start);
  let { low, high } = range ?? (isUsable ? { low: start - spread, high: start + spread } : { low: 0, high: 100 });
  if (limits) {
    low = Math.max(Math.ceil(low), Number(limits[0]), Number.MIN_SAFE_INTEGER);
    high = Math.min(Math.floor(high), Number(limits[1]), Number.MAX_SAFE_INTEGER);
  }
  if (low > high) return () => start;
  const digest = createHash("sha256").update(key).digest();
  const random = (index: number): number => digest.readUInt32BE(4 * index) / 2 ** 32;
  const sine = (step: number, period: number, phase: number): number => Math.sin(2 * Math.PI * (step / period + phase));
  // Round to about four digits of the range, as a sensor would.
  const decimals = limits ? 0 : Math.max(0, 3 - Math.floor(Math.log10(high - low)));
  return (step) => {
    // The weights add up to less than a half, so that rounding to a Float stays inside the range too.
    const share =
      0.5 + 0.4 * sine(step, 60 + 120 * random(0), random(1)) + 0.05 * sine(step, 7 + 10 * random(2), random(3));
    const value = low * (1 - share) + high * share;
    return decimals > MAX_DECIMALS ? value : Number(value.toFixed(decimals));
  };
}
