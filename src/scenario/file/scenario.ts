// A scenario file as schemas/scenario.schema.json describes it.
import { keyOf, type DefinitionKind } from "../../base/kinds.js";
import type { Client } from "../../runtime/host.js";
import type { Payload } from "../../runtime/values/value.js";
import type { YamlFile } from "../../source/data/yaml-file.js";

/** A number as the file spells it: `1.0` must not be sent as `1`, nor a 64-bit integer be rounded. */
export class WrittenNumber {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** A payload, or a part of one. */
export type Data = string | boolean | null | WrittenNumber | readonly Data[] | DataByName;

export interface DataByName {
  readonly [name: string]: Data;
}

export interface ScenarioFile {
  readonly path: string;
  readonly yaml: YamlFile;
  readonly shared: Setup & { readonly files?: readonly string[] };
  readonly tests: readonly Test[];
}

export interface StubSetup {
  readonly stubs?: DataByName;
  readonly sequences?: Readonly<Record<string, readonly Data[]>>;
  readonly failing?: Readonly<Record<string, string>>;
}

export interface Setup extends StubSetup {
  readonly start?: string;
  readonly seed?: number;
  readonly given?: DataByName;
  readonly env?: DataByName;
  readonly secrets?: DataByName;
  readonly without?: readonly string[];
}

export interface Test extends Setup {
  /** Its place under `tests`, which the cases of one test share. */
  readonly index: number;
  readonly name: string;
  readonly steps: readonly ScenarioStep[];
}

interface ClientFields {
  readonly clientId?: string;
  readonly user?: string;
  readonly tags?: readonly string[];
  readonly groups?: readonly string[];
  readonly endpoint?: string;
}

interface PayloadFromFile {
  readonly payloadFile?: string;
  /** What that file holds. `payload` is then the same as text. */
  readonly bytes?: Payload;
}

/** A value that `KEEP ENV` or `KEEP SECRET` stores. */
export interface ExpectedSetting {
  readonly name: string;
  readonly value?: Data;
  readonly contains?: string;
  readonly empty?: boolean;
}

export interface ExpectedPayload {
  readonly payload?: Data;
  readonly contains?: string;
  readonly within?: number;
  readonly count?: number;
}

/** The steps that make something happen. Each starts a new phase, and the expectations after it see only that phase. */
export interface Stimuli {
  publish: ClientFields &
    PayloadFromFile & { readonly topic: string; readonly payload: Data; readonly retain?: boolean };
  advance: string;
  reading: { readonly route: string; readonly tag: string; readonly value: Data };
  call: {
    readonly action: string;
    readonly with?: DataByName;
    readonly returns?: DataByName;
    readonly within?: number;
  };
  connect: ClientFields & { readonly cleanSession?: boolean };
  disconnect: ClientFields & { readonly clean?: boolean };
  subscribe: ClientFields & { readonly topic: string; readonly qos?: number };
  stop: true;
  restart: true | { readonly retained: boolean };
}

export interface Expectations {
  expect: ExpectedPayload &
    PayloadFromFile & { readonly topic: string; readonly retain?: boolean; readonly qos?: number };
  expectNone: ExpectedPayload & { readonly topic: string };
  expectValue: ExpectedPayload & { readonly topic: string; readonly empty?: boolean };
  expectEnv: ExpectedSetting;
  expectSecret: ExpectedSetting;
  expectAccess: ClientFields & {
    readonly operation: string;
    readonly topic?: string;
    readonly result: "allow" | "deny";
  };
  expectQuery: ExpectedPayload & { readonly route: string; readonly event?: string };
  expectWrite: ExpectedPayload & { readonly route: string; readonly tag?: string };
  expectRow: ExpectedPayload & { readonly route: string; readonly table?: string };
  expectForward: ExpectedPayload & { readonly route: string };
  expectCall: ExpectedPayload & { readonly target: string };
  expectError: ExpectedPayload & { readonly in?: string };
}

type StepOf<Bodies> = { [Kind in keyof Bodies]: { readonly kind: Kind; readonly body: Bodies[Kind] } }[keyof Bodies];

export type Stimulus = StepOf<Stimuli>;
export type Expectation = StepOf<Expectations>;
export type ScenarioStep = Stimulus | Expectation | { readonly kind: "stub"; readonly body: DataByName };

/** Why a step failed. */
export interface StepMismatch {
  readonly message: string;
  readonly help?: string;
}

export function isExpectation(step: ScenarioStep): step is Expectation {
  return step.kind.startsWith("expect");
}

export type LeftOut = (kind: DefinitionKind, name: string) => boolean;

/** Which definitions the `without` of any of `setups` names. */
export function leftOutOf(...setups: readonly Setup[]): LeftOut {
  const names = new Set(setups.flatMap(({ without = [] }) => without));
  return (kind, name) => names.has(name) || names.has(keyOf({ kind, name }));
}

/** The MQTT client that a step describes, with defaults for what it leaves out. */
export function clientOf(who: Stimuli["connect"]): Client {
  const { clientId = "test-client", user = "", tags, groups, endpoint = "127.0.0.1:50000", cleanSession = true } = who;
  return { clientId, user, tags, groups, endpoint, isCleanSession: cleanSession };
}
