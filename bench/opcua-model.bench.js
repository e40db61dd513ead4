// How `lot opcua model` scales with the number of instances, and what a refusal costs.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { figure, interleaved, LOT, node, temporaryFolder } from "./measure.js";

const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");
const tenOf = (item) => Array.from({ length: 10 }, (_, index) => item(index)).join(", ");

/** Each pump is 15 nodes, with two values and a reference to the first pump. */
const plant = (pumps) => `namespaceUri: urn:bench
namespaces: [di]
referenceTypes: [{ browseName: Feeds, inverseName: IsFedBy }]
objectTypes:
  - browseName: PumpType
    subtypeOf: di:DeviceType
    components:
      - browseName: di:ParameterSet
        components:
          - { browseName: Flow, typeDefinition: ua:AnalogUnitRangeType, dataType: ua:Double, engineeringUnits: l/min, euRange: [0, 90] }
          - { browseName: Running, dataType: ua:Boolean }
          - { browseName: Leaking, dataType: ua:Boolean, modellingRule: Optional }
instances:
${lines(pumps, (n) => `  - { browseName: Pump${n}, typeDefinition: PumpType, organizedBy: /ua:Objects/di:DeviceSet, optionals: [Leaking] }`)}
references:
${lines(pumps, (n) => `  - { referenceType: Feeds, source: Pump0, target: Pump${n} }`)}
initializers:
${lines(pumps, (n) => `  - { variable: Pump${n}/di:SerialNumber, value: "${n}" }\n  - { variable: Pump${n}/di:ParameterSet/Flow, value: ${n % 90} }`)}
`;

const models = {
  none: plant(0),
  few: plant(1000),
  many: plant(10_000),
  cycle:
    "namespaceUri: urn:bench\nobjectTypes: [{ browseName: A, components: [{ browseName: B, typeDefinition: A }] }]",
  aliases: `a0: &a0 [x]\n${lines(12, (n) => `a${n + 1}: &a${n + 1} [${tenOf(() => `*a${n}`)}]`)}`,
  billion: `namespaceUri: urn:bench\nobjectTypes:\n${lines(9, (n) => `- { browseName: T${n}, components: [${tenOf((m) => `{ browseName: M${m}, typeDefinition: T${n + 1} }`)}] }`)}\n- browseName: T9`,
};
const cwd = temporaryFolder(Object.fromEntries(Object.entries(models).map(([name, text]) => [`${name}.yml`, text])));

const compile = (name, exitCode) => () => {
  rmSync(join(cwd, `${name}.symbols.csv`), { force: true });
  node([LOT, "opcua", "model", `${name}.yml`], { cwd, exitCodes: [exitCode] });
};
const jobs = Object.keys(models).map((name) => [name, compile(name, ["none", "few", "many"].includes(name) ? 0 : 1)]);
const ms = await interleaved(Object.fromEntries(jobs), 5);

figure("opcua model: 10,000 instances against 1,000", ms.many / ms.few, { atMost: 12 });
figure("opcua model: the same, less the time of a model with none", (ms.many - ms.none) / (ms.few - ms.none), {
  atMost: 12,
});
figure("opcua model: refusing a cycle of types, against a model with none", ms.cycle / ms.none, { atMost: 1.5 });
figure("opcua model: refusing an alias bomb, against the same", ms.aliases / ms.none, { atMost: 1.5 });
figure("opcua model: refusing a billion nodes, against the same", ms.billion / ms.none, { atMost: 3 });
