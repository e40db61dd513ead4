// What an output rests on, found by following the source backwards: through variables, conditions, calls and topics.
// It reads every branch, so it also knows about a message that was not published.
import { groupBy } from "../../../base/group-by.js";
import { memoize } from "../../../base/memoize.js";
import { encloses } from "../../../base/span.js";
import { entriesNamed, resolveDefinition } from "../../../project/lookup.js";
import { allFieldsOf } from "../../../project/model-fields.js";
import type { Project } from "../../../project/project.js";
import { mayMatch } from "../../../project/topics/pattern.js";
import type { TopicUse } from "../../../project/topics/topic-use.js";
import { allTopicUsesOf } from "../../../project/topics/topic-uses.js";
import { keyOfDefinition } from "../../../runtime/broker-state.js";
import { parseJsonPath } from "../../../runtime/values/json.js";
import type { Definition, Expression, Field, Model, Statement, StatementOf } from "../../../syntax/tree/tree.js";
import {
  childrenOf,
  expressionsOf,
  fieldsUnder,
  operandsOf,
  statementsOf,
  withoutBrackets,
} from "../../../syntax/tree/walk.js";
import { definitionsIn } from "../../file/stub-targets.js";
import { guardsOf } from "./guards.js";
import { inputsOfScript } from "./script-imports.js";
import { isTrigger, writersOf, type Writer } from "./writers.js";

/** Why an output cannot be compared. */
export type Uncertainty = "clock" | "random" | "order" | "outside" | "cannot-run";

/** What a replay has been given, or has found out. */
export interface Knowledge {
  readonly project: Project;
  readonly hasStub: (key: string) => boolean;
  readonly hasEnv: (name: string) => boolean;
  /** The definitions that lot could not run to their end. */
  readonly stopped: ReadonlySet<Definition>;
}

/** Each method adds what one thing rests on. */
export class Influences {
  readonly uncertainties = new Set<Uncertainty>();
  /** The `kind/Name` of each definition on the way. */
  readonly definitions = new Set<string>();
  /** The triggers on the way. */
  readonly triggers = new Set<TopicUse>();
  /** The topics on the way whose last value is read. */
  readonly reads = new Set<TopicUse>();
  /** The definitions on the way that read what they themselves wrote, as a counter does. */
  readonly counters = new Set<Definition>();

  private readonly knowledge: Knowledge;
  private readonly project: Project;
  private readonly seen = new Map<object, Set<string>>();
  private readonly waiting: (() => void)[] = [];

  constructor(knowledge: Knowledge) {
    this.knowledge = knowledge;
    this.project = knowledge.project;
  }

  /** Whether, and how often, `writer` writes. */
  addPresence({ definition, use }: Writer): this {
    return this.once(use, "presence", () => {
      const { statement, block } = use;
      if (statement) this.addReaching(definition, statement);
      else this.addRuns(definition);
      if (statement && "topic" in statement && statement.topic) this.addExpression(definition, statement.topic);
      if (
        use.via === "event-destination" &&
        !this.knowledge.hasStub(`${definition.name.text}.${block?.name?.text ?? ""}`)
      ) {
        this.uncertainties.add("outside");
      }
    });
  }

  /** What `writer` writes; with `member`, only that member of its JSON. */
  addValue({ definition, use }: Writer, member?: string): this {
    return this.once(use, `value ${member ?? ""}`, () => {
      const { statement } = use;
      const name = use.field?.name.text ?? member;
      if (statement?.kind === "send-model") this.addSentModel(definition, statement, name);
      else if (statement && "value" in statement) this.addExpression(definition, statement.value, member);
      else if (definition.kind === "model") this.addFields(definition, name);
    });
  }

  /** All that `definition` does. */
  addEverything(definition: Definition): this {
    return this.once(definition, "everything", () => {
      this.addRuns(definition);
      for (const expression of expressionsOf(definition)) this.addExpression(definition, expression);
    });
  }

  /** What `definition` sends out of the broker; of a route, only by its tag, event or mapping `name`. */
  addRequests(definition: Definition, name: string): this {
    const callers = callersIn(this.project);
    for (const { caller, statement } of callers.get(
      `${definition.kind === "model" ? "sent " : ""}${keyOfDefinition(definition)}`,
    ) ?? []) {
      this.addReaching(caller, statement);
      this.addGuard(caller, statement, true);
    }
    if (definition.kind !== "route") return this.addEverything(definition);
    this.addDefinition(definition);
    for (const use of allTopicUsesOf(this.project, definition)) {
      if (!isTrigger(use) || use.block?.name?.text !== name) continue;
      for (const writer of writersOf(this.project, use.pattern)) this.addPresence(writer).addValue(writer);
    }
    return this;
  }

  /** Runs `step` unless it has run. Steps wait in a list, since a long chain of definitions would overflow the stack. */
  private once(node: object, aspect: string, step: () => void): this {
    const aspects = this.seen.get(node) ?? new Set<string>();
    if (aspects.has(aspect)) return this;
    this.seen.set(node, aspects.add(aspect));
    if (this.waiting.push(step) > 1) return this;
    for (const each of this.waiting) each();
    this.waiting.length = 0;
    return this;
  }

  private addDefinition(definition: Definition): void {
    this.definitions.add(keyOfDefinition(definition));
    if (this.knowledge.stopped.has(definition)) this.uncertainties.add("cannot-run");
  }

  private addReaching(definition: Definition, statement: Statement): void {
    this.addRuns(definition);
    for (const guard of guardsOf(definition, statement)) this.addGuard(definition, guard, true);
  }

  private addGuard(definition: Definition, guard: Statement, followsInputs: boolean): void {
    for (const operand of operandsOf(guard)) this.addExpression(definition, operand, undefined, followsInputs);
    if (guard.kind === "call-python" || guard.kind === "call-service") this.addCall(guard);
  }

  /** When `definition` runs. */
  private addRuns(definition: Definition): void {
    this.once(definition, "runs", () => {
      this.addDefinition(definition);
      for (const use of allTopicUsesOf(this.project, definition).filter(isTrigger)) {
        this.triggers.add(use);
        const edge = use.trigger?.kind === "topic" ? use.trigger.edge : undefined;
        if (typeof edge === "object") this.uncertainties.add("clock");
        for (const writer of writersOf(this.project, use.pattern)) {
          this.addPresence(writer);
          if (edge !== undefined || use.via === "on-change") this.addValue(writer);
        }
      }
      const callers = callersIn(this.project).get(keyOfDefinition(definition)) ?? [];
      for (const { caller, statement } of callers) this.addReaching(caller, statement);
      for (const { kind } of definition.kind === "action"
        ? definition.handlers.flatMap(({ triggers }) => triggers)
        : []) {
        if (kind === "every" || kind === "weekly" || kind === "timestamp" || kind === "cron")
          this.uncertainties.add("clock");
        else if (kind !== "topic" && kind !== "change" && kind !== "start") this.uncertainties.add("outside");
      }
    });
  }

  private addSentModel(sender: Definition, statement: StatementOf<"send-model">, name?: string): void {
    const assigned = statement.fields.filter(({ path }) => name === undefined || path[0].text === name);
    for (const { value } of assigned) this.addExpression(sender, value);
    const model = resolveDefinition(this.project, "model", statement.model.text);
    if (!model) return;
    this.addDefinition(model);
    const given = statement.fields.flatMap(({ path }) => (path.length === 1 ? path[0].text : []));
    const computed = allFieldsOf(this.project, model).fields.filter(
      (field) => (name ?? field.name.text) === field.name.text && !given.includes(field.name.text),
    );
    for (const field of computed) this.addField(model, field);
    // A field may be worked out from the others, which this statement assigns.
    if (name !== undefined && fieldsUnder(computed).some(({ source }) => source && namesField(source))) {
      this.once(statement, "fields", () => {
        this.addSentModel(sender, statement);
      });
    }
  }

  private addFields(model: Model, name?: string): void {
    const { fields } = allFieldsOf(this.project, model);
    for (const field of fields) if ((name ?? field.name.text) === field.name.text) this.addField(model, field);
  }

  private addField(model: Model, outer: Field): void {
    this.once(outer, "field", () => {
      for (const { source, fallback, model: nested } of fieldsUnder([outer])) {
        for (const expression of [source, fallback]) if (expression) this.addExpression(model, expression);
        const inner = nested && resolveDefinition(this.project, "model", nested.text);
        if (inner) this.addFields(inner);
      }
    });
  }

  /** `followsInputs` is off inside a callee that was entered from one call, whose arguments are counted there. */
  private addExpression(definition: Definition, node: Expression, member?: string, followsInputs = true): void {
    const add = (inner: Expression, innerMember?: string): void => {
      this.addExpression(definition, inner, innerMember, followsInputs);
    };
    switch (node.kind) {
      case "group":
      case "cast":
        add(node.kind === "group" ? node.inner : node.operand, member);
        return;
      case "object":
        for (const { key, value } of node.entries) if ((member ?? key.text) === key.text) add(value);
        return;
      case "get-json":
        add(node.source, node.path.kind === "string" ? parseJsonPath(node.path.text)[0] : undefined);
        add(node.path);
        return;
      case "variable":
      case "name":
        this.addVariable(definition, node.name.text, member, followsInputs);
        return;
      case "payload":
        for (const use of allTopicUsesOf(this.project, definition).filter(isTrigger)) {
          for (const writer of writersOf(this.project, use.pattern)) this.addValue(writer, member);
        }
        return;
      case "get-topic":
      case "bound-topic":
      case "topic-exists":
      case "collection":
      case "aggregate":
        for (const use of allTopicUsesOf(this.project, definition)) {
          if (use.role !== "write" && (use.field?.source === node || encloses(node.span, use.span)))
            this.addRead(definition, use, member);
        }
        break;
      default: {
        const uncertainty = this.uncertaintyOf(node);
        if (uncertainty) this.uncertainties.add(uncertainty);
      }
    }
    for (const child of childrenOf(node)) add(child);
  }

  private uncertaintyOf(node: Expression): Uncertainty | undefined {
    const { hasStub, hasEnv } = this.knowledge;
    if (node.kind === "timestamp") return "clock";
    if (node.kind === "random") return "random";
    if (node.kind === "get-secret" || node.kind === "client") return "outside";
    if (node.kind === "get-env") return node.name.kind === "string" && hasEnv(node.name.text) ? undefined : "outside";
    if (node.kind === "get-model") return hasStub(`${node.route.text}.${node.model.text}`) ? undefined : "outside";
    if (node.kind !== "access" || node.target.kind !== "name" || node.suffixes[0]?.kind !== "member") return undefined;
    const [owner, name] = [node.target.name.text, node.suffixes[0].name.text];
    if (owner === "TIMESTAMP") return name === "NOW" ? "clock" : undefined;
    // The wording of an error is the broker's own.
    if (owner === "ERROR") return "outside";
    return entriesNamed(this.project, "route", owner).length > 0 && !hasStub(`${owner}.${name}`)
      ? "outside"
      : undefined;
  }

  private addRead(reader: Definition, use: TopicUse, member?: string): void {
    this.reads.add(use);
    for (const writer of writersOf(this.project, use.pattern)) {
      this.addPresence(writer).addValue(writer, member);
      if (writer.definition === reader) this.counters.add(reader);
      else if (!isTrigger(use) && this.startTogether(reader, writer.definition)) this.uncertainties.add("order");
    }
  }

  /** Whether one message starts both, so that a broker may run either first. */
  private startTogether(a: Definition, b: Definition): boolean {
    const [ours = [], theirs = []] = [a, b].map((each) => allTopicUsesOf(this.project, each).filter(isTrigger));
    return ours.some((one) => theirs.some((other) => mayMatch(one.pattern, other.pattern)));
  }

  private addVariable(definition: Definition, name: string, member: string | undefined, followsInputs: boolean): void {
    this.once(definition, `variable ${name} ${member ?? ""} ${String(followsInputs)}`, () => {
      if (definition.kind === "model") {
        const fields = fieldsUnder(allFieldsOf(this.project, definition).fields);
        for (const field of fields) if (field.name.text === name) this.addField(definition, field);
      }
      for (const statement of statementsOf(definition).filter((each) => assigns(each, name))) {
        for (const guard of guardsOf(definition, statement)) this.addGuard(definition, guard, followsInputs);
        if (statement.kind === "set" && statement.path.length === 0) {
          this.addExpression(definition, statement.value, member, followsInputs);
        } else this.addGuard(definition, statement, followsInputs);
        const callee =
          statement.kind === "call-action" && resolveDefinition(this.project, "action", statement.action.text);
        if (!callee) continue;
        this.addDefinition(callee);
        for (const output of callee.outputs) this.addVariable(callee, output.text, undefined, false);
      }
      if (!followsInputs) return;
      for (const { caller, statement } of callersIn(this.project).get(keyOfDefinition(definition)) ?? []) {
        const args = statement.kind === "call-action" ? statement.args : [];
        for (const each of args) if (each.name.text === name) this.addExpression(caller, each.value, member);
      }
    });
  }

  private addCall({ kind, target }: StatementOf<"call-python" | "call-service">): void {
    if (this.knowledge.hasStub(target.text)) return;
    const [script] =
      kind === "call-python" ? entriesNamed(this.project, "python", target.text.split(".")[0] ?? "") : [];
    if (script) this.definitions.add(`python/${script.name}`);
    for (const input of script ? inputsOfScript(script) : (["outside"] as const)) this.uncertainties.add(input);
  }
}

function assigns(statement: Statement, name: string): boolean {
  switch (statement.kind) {
    case "set":
    case "for":
      return statement.name.text === name;
    case "call-action":
      return statement.results?.some(({ text }) => text === name) ?? false;
    case "call-python":
    case "call-service":
      return statement.result?.text === name;
    case "mutate": {
      const target = statement.target.kind === "access" ? withoutBrackets(statement.target.target) : undefined;
      return (target?.kind === "name" || target?.kind === "variable") && target.name.text === name;
    }
    default:
      return false;
  }
}

function namesField(node: Expression): boolean {
  return node.kind === "variable" || node.kind === "name" || childrenOf(node).some(namesField);
}

/** By the `kind/Name` of an action or a route, the statements that run it; by `sent model/Name`, those that publish a model. */
const callersIn = memoize((project: Project) => {
  const calls = definitionsIn(project).flatMap((caller) =>
    statementsOf(caller).flatMap((statement): { key: string; caller: Definition; statement: Statement }[] => {
      if (statement.kind === "call-action") return [{ key: `action/${statement.action.text}`, caller, statement }];
      if (statement.kind === "send-model") return [{ key: `sent model/${statement.model.text}`, caller, statement }];
      return statement.kind === "trigger-route" ? [{ key: `route/${statement.route.text}`, caller, statement }] : [];
    }),
  );
  return groupBy(calls, ({ key }) => key);
});
