// Hears what other clients have the broker do while a broker project is replaced. A load overwrites every definition,
// so afterwards nothing but the replies to them shows that they acted.
import { someOf } from "../../base/text.js";
import { labelOf, type BrokerItem } from "../../broker/protocol/item.js";
import { textField, type JsonObject } from "../../broker/protocol/lenient-json.js";
import { answersVerb } from "../../broker/protocol/reply-matcher.js";
import type { BrokerSession } from "../../broker/session.js";
import { swapProjectOf } from "../../compile/archive.js";
import { verbsOn } from "../apply/other-clients.js";
import type { ProjectChange } from "../plan/project-change.js";

export class OthersCommands {
  /** Whether someone has stored or removed the project or its copy, as a second deploy does. */
  haveReplacedProject = false;
  #haveLoaded = false;
  readonly #changed = new Set<string>();

  constructor(session: BrokerSession, { name, from, to }: ProjectChange) {
    const items: readonly BrokerItem[] = [...from.loaded, ...to.loaded];
    session.onOthersReply = (envelope: JsonObject): void => {
      if (envelope.success !== true) return;
      const entity = textField(envelope, "entityName");
      const words = entity === undefined ? textField(envelope, "message")?.match(/\w(?:[\w.-]*\w)?/g) : [entity];
      const named = new Set(words);
      const answers = (verbs: readonly string[]): boolean => verbs.some((verb) => answersVerb(envelope, verb));
      this.#haveLoaded ||= answers(["-loadProject", "-unloadProject"]);
      this.haveReplacedProject ||=
        answers(["-addProject", "-removeProject"]) && (named.has(name) || named.has(swapProjectOf(name)));
      for (const item of items) if (named.has(item.name) && answers(verbsOn(item))) this.#changed.add(labelOf(item));
    };
  }

  /** What the loads of this run may have overwritten. */
  warnings(): string[] {
    const deeds = [
      ...(this.#haveLoaded ? ["loaded or unloaded a broker project"] : []),
      ...(this.#changed.size > 0 ? [`changed ${someOf([...this.#changed], 10)}`] : []),
    ];
    return deeds.map((deed) => `Someone else ${deed} during this run, which may have overwritten their change.`);
  }
}
