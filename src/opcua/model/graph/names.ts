import { didYouMean } from "../../../base/near-miss.js";
import type { YamlPath } from "../document/document.js";
import type { Findings } from "../document/findings.js";
import { isType, nameKey, standardName, UA_URI, type UaName, type TypeClass, type UaNode } from "./graph.js";
import { dataTypeAdvice } from "../document/common-mistakes.js";
import { catalogue } from "../../nodeset/nodeset-file.js";

const WORDS: Readonly<Record<TypeClass, string>> = {
  ObjectType: "object type",
  VariableType: "variable type",
  DataType: "data type",
  ReferenceType: "reference type",
};

/** A name that a model may introduce. Clients generate code from these. */
export const NAME = /^[A-Za-z_]\w*$/;

/** Reads and writes names such as `di:DeviceType`, and finds the types that they stand for. */
export class Names {
  readonly ownUri: string;
  readonly #uriByAlias: ReadonlyMap<string, string | undefined>;
  readonly #findings: Findings;
  readonly #types = new Map<string, UaNode>();

  constructor(
    ownUri: string,
    uriByAlias: ReadonlyMap<string, string | undefined>,
    loaded: readonly UaNode[],
    findings: Findings,
  ) {
    this.ownUri = ownUri;
    this.#uriByAlias = uriByAlias;
    this.#findings = findings;
    for (const node of loaded) if (isType(node)) this.addType(node);
  }

  /** False if the name is taken. */
  addType(type: UaNode): boolean {
    if (this.#types.has(nameKey(type.name))) return false;
    this.#types.set(nameKey(type.name), type);
    return true;
  }

  standard(text: string): UaNode {
    const type = this.#types.get(nameKey(standardName(text)));
    if (!type) throw new Error(`The standard nodeset has no ${text}.`);
    return type;
  }

  parse(written: string, at: YamlPath): UaName | undefined {
    const [, alias, text = written] = /^([^:<]+):(.*)$/s.exec(written) ?? [];
    if (alias === undefined) return { uri: this.ownUri, text };
    const uri = this.#uriByAlias.get(alias);
    if (uri !== undefined) return { uri, text };
    if (!this.#uriByAlias.has(alias) && !this.#hasRefusedLike(alias)) {
      const isCompanion = catalogue().some(({ name }) => name === alias);
      this.#findings.error(at, `The model does not list the namespace \`${alias}\`.`, {
        help: isCompanion
          ? `Add \`${alias}\` under \`namespaces\`.`
          : (didYouMean(alias, this.#uriByAlias.keys()) ?? "List it under `namespaces` or `imports`."),
      });
    }
    return undefined;
  }

  /** As the model would write it. */
  show(named: UaName | UaNode): string {
    const { uri, text } = "name" in named ? named.name : named;
    return uri === this.ownUri ? text : `${this.aliasOf(uri)}:${text}`;
  }

  isListed(uri: string): boolean {
    return [...this.#uriByAlias.values()].includes(uri);
  }

  aliasOf(uri: string): string {
    if (uri === UA_URI) return "ua";
    const listed = [...this.#uriByAlias].find(([, each]) => each === uri)?.[0];
    return listed ?? catalogue().find((each) => each.uri === uri)?.name ?? uri;
  }

  findType(written: string, at: YamlPath, ...classes: TypeClass[]): UaNode | undefined {
    const name = this.parse(written, at);
    if (!name) return undefined;
    const isWanted = (type: UaNode): boolean => classes.some((each) => each === type.nodeClass);
    const type = this.#types.get(nameKey(name));
    if (type && isWanted(type)) return type;

    const wanted = classes.map((each) => WORDS[each]).join(" or ");
    const candidates = [...this.#types.values()].filter(isWanted);
    const meant = candidates.find(({ name: { text } }) => text === name.text || text === `${name.text}Type`);
    const advice = classes.includes("DataType") ? dataTypeAdvice(written) : undefined;
    let help = meant ? `Did you mean \`${this.show(meant)}\`?` : (advice ?? this.#nearType(written, name, candidates));
    if (type?.nodeClass === "DataType" && classes.includes("VariableType") && classes.length > 1)
      help = `For a variable, write \`dataType: ${written}\`.`;
    if (type?.nodeClass.match(/^(Object|Variable)Type$/) && classes.includes("DataType"))
      help = `For a member of that type, write \`typeDefinition: ${written}\`.`;
    const message = type
      ? `\`${written}\` is no ${wanted}: it is one of the ${WORDS[type.nodeClass as TypeClass]}s.`
      : `No ${wanted} is named \`${written}\`.`;
    this.#findings.error(at, message, { help });
    return undefined;
  }

  #nearType(written: string, name: UaName, candidates: readonly UaNode[]): string | undefined {
    const shown = candidates.map((each) => this.show(each));
    return didYouMean(written, shown) ?? didYouMean(`ua:${name.text}`, shown);
  }

  /**
   * Whether `namespaces` has a misspelling of this alias. That has been reported, and each use of the alias need not
   * be.
   */
  #hasRefusedLike(alias: string): boolean {
    const refused = [...this.#uriByAlias].flatMap(([each, uri]) => (uri === undefined ? [each] : []));
    return didYouMean(alias, refused) !== undefined;
  }
}

/** Checks a name that the model introduces. A placeholder's name is in angle brackets. */
export function checkNewName(text: string, at: YamlPath, findings: Findings): void {
  const bare = /^<(.*)>$/.exec(text)?.[1] ?? text;
  if (NAME.test(bare)) return;
  const words = bare
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .split(/[^A-Za-z\d]+/);
  const pascal = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join("");
  findings.error(at, `The name \`${text}\` is not letters, digits and \`_\`, with no digit first.`, {
    help: /^[A-Z]/.test(pascal) ? `Write \`${text.replace(bare, () => pascal)}\`.` : undefined,
  });
}
