// Which brokers a command means, and the login for each. A stored login is used only for the URL that it was stored with.
import picomatch from "picomatch";
import { LotError } from "../../base/errors.js";
import { groupBy } from "../../base/group-by.js";
import { closestWord } from "../../base/near-miss.js";
import { listed } from "../../base/text.js";
import type { Target } from "../../project/settings.js";
import { isEncrypted, nameOf, parseBrokerUrl, type BrokerAddress, type Protocol } from "./address.js";
import { isAllowedVariable, refuseUnlistedAddress } from "./allowed.js";
import { loadBrokerFile, type BrokerFile } from "./broker-file.js";

/** The flags that select brokers and give their login. */
export interface BrokerChoice {
  readonly broker?: readonly string[];
  readonly target?: readonly string[];
  readonly username?: string;
  readonly ca?: string;
  readonly cert?: string;
  readonly key?: string;
  readonly protocol?: Protocol;
}

export interface ResolveContext {
  readonly targets: Readonly<Record<string, Target>>;
  /** The folders in which to look for a `.broker` file. */
  readonly folders: readonly string[];
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly warn: (message: string) => void;
  /** Undefined if there is no terminal to ask in. */
  readonly askPassword?: (question: string) => Promise<string>;
}

export interface Broker extends BrokerAddress {
  readonly target?: Target;
}

export async function resolveBrokers(choice: BrokerChoice, context: ResolveContext): Promise<Broker[]> {
  const brokers: Broker[] = [];
  const answers = new Map<string, string>();
  const chosen = chosenBrokers(choice, context);
  // `Connection` refuses an unlisted address too, but by then the other brokers of a fleet would have been reached.
  for (const broker of chosen) refuseUnlisted(broker, context);
  for (const [url, same] of groupBy(chosen, (broker) => broker.url)) {
    if (new Set(same.map(nameOf)).size > 1) {
      throw new LotError("usage", `The targets ${listed(same.map(nameOf))} are the same broker, ${url}.`, {
        hint: "Choose one of them.",
      });
    }
    brokers.push(await withLogin(same[0], choice, context, answers));
  }
  return brokers;
}

/** The brokers that `--broker` or `--target` name, without their logins; undefined if neither flag is given. */
export function namedBrokers(
  { broker, target }: BrokerChoice,
  targets: ResolveContext["targets"],
): Broker[] | undefined {
  return (
    broker?.map((url) => parseBrokerUrl(url, "--broker")) ?? target?.flatMap((glob) => targetsMatching(glob, targets))
  );
}

/**
 * A warning for each broker that was named by its URL, although a target with that URL has settings that are then
 * ignored.
 */
export function ignoredTargetWarnings(brokers: readonly Broker[], targets: ResolveContext["targets"]): string[] {
  return brokers
    .filter(({ target }) => target === undefined)
    .flatMap(({ url }) =>
      [...targetsAt(url, targets)].flatMap(([name, target]) => {
        const keys = (["include", "only", "skip", "env", "secrets"] as const).filter(
          (key) => target[key] !== undefined,
        );
        if (keys.length === 0) return [];
        return `${url} is the target ${name}. Without --target ${name}, this ignores its ${listed(keys.map((key) => `\`${key}\``))}.`;
      }),
    );
}

/** The targets that have this URL, by name. `localhost`, `127.0.0.1` and `[::1]` count as one host. */
export function targetsAt(url: string, targets: ResolveContext["targets"]): Map<string, Target> {
  const byNumber = (text: string): string => text.replace(/(?<=^|\/\/|@)(?:localhost|\[::1\])(?=[:/]|$)/i, "127.0.0.1");
  return new Map(Object.entries(targets).filter(([, target]) => isSameUrl(byNumber(target.url), byNumber(url))));
}

function chosenBrokers(choice: BrokerChoice, context: ResolveContext): Broker[] {
  if (choice.broker && choice.target) context.warn("--broker comes before --target, so --target is ignored.");
  const named = namedBrokers(choice, context.targets);
  if (named) return named;
  if (context.env.LOT_BROKER) return [parseBrokerUrl(context.env.LOT_BROKER, "LOT_BROKER")];
  const file = loadBrokerFile(context.folders);
  if (file) return [{ url: file.address.url }];
  const names = Object.keys(context.targets);
  throw new LotError("usage", "No broker is named.", {
    hint:
      names.length > 0
        ? `Add --target ${listed(names.slice(0, 5), "or")}, or --broker URL.`
        : "Add --broker mqtt://host:1883, set LOT_BROKER, or write the URL into a file named .broker.",
  });
}

function targetsMatching(glob: string, targets: ResolveContext["targets"]): Broker[] {
  const isMatch = picomatch(glob || " ");
  const found = Object.entries(targets).filter(([name]) => name === glob || isMatch(name));
  if (found.length > 0) {
    return found.map(([name, target]) => ({ ...parseBrokerUrl(target.url, `target ${name}`), name, target }));
  }
  const names = Object.keys(targets);
  const guess = closestWord(glob, names);
  const known = names.length > 0 ? `There are: ${names.join(", ")}.` : "Add it under `targets`, or use --broker URL.";
  throw new LotError("usage", `No target in lot.config.json matches \`${glob}\`.`, {
    hint: guess === undefined ? known : `Did you mean \`${guess}\`?`,
  });
}

function refuseUnlisted(broker: Broker, context: ResolveContext): void {
  refuseUnlistedAddress(broker.url, context.env);
  const { passwordEnv, secrets = {} } = targetOf(broker, context) ?? {};
  const name = [passwordEnv, ...Object.values(secrets)].find((each) => each && !isAllowedVariable(each, context.env));
  if (name === undefined) return;
  throw new LotError(
    "usage",
    `The config asks for ${name} for ${nameOf(broker)}, and it is not in LOT_ALLOWED_VARIABLES.`,
    {
      hint: "If that broker may have its value, add the name where LOT_ALLOWED_BROKERS is set.",
    },
  );
}

/** The target that gives the broker its login: the one that was named, or else one with its URL. */
function targetOf(broker: Broker, { targets }: ResolveContext): Target | undefined {
  return broker.target ?? Object.values(targets).find(({ url }) => isSameUrl(url, broker.url));
}

async function withLogin(
  broker: Broker,
  choice: BrokerChoice,
  context: ResolveContext,
  answers: Map<string, string>,
): Promise<Broker> {
  const { env } = context;
  const target = targetOf(broker, context);
  const file = brokerFileFor(broker.url, context);
  const username =
    choice.username ?? broker.username ?? given(env.LOT_USERNAME) ?? target?.username ?? file?.address.username;
  const variable = (target?.username ?? username) === username ? target?.passwordEnv : undefined;
  let password =
    broker.password ??
    given(env.LOT_PASSWORD) ??
    given(env[variable ?? ""]) ??
    ((file?.address.username ?? username) === username ? file?.address.password : undefined);

  if (username !== undefined && password === undefined) {
    // Targets with the same `passwordEnv` share a password, so it is asked for only once.
    const owner = variable ?? broker.url;
    password = answers.get(owner) ?? (await context.askPassword?.(`Password of ${username} at ${broker.url}:`));
    if (password !== undefined) answers.set(owner, password);
    else if (variable !== undefined && broker.target) {
      throw new LotError("usage", `${variable} is not set. It holds the password for ${nameOf(broker)}.`, {
        hint: `Set ${variable}, or run the command in a terminal to be asked.`,
      });
    }
  }
  for (const warning of file?.warnings ?? []) context.warn(warning);
  return withCertificates(
    { ...broker, username, password, protocol: choice.protocol ?? target?.protocol },
    choice,
    target,
  );
}

function withCertificates(broker: Broker, choice: BrokerChoice, target: Target | undefined): Broker {
  const [ca, cert, key] = [choice.ca ?? target?.ca, choice.cert ?? target?.cert, choice.key ?? target?.key];
  if ((cert === undefined) !== (key === undefined)) {
    throw new LotError("usage", "A client certificate needs both --cert and --key.");
  }
  if ((ca ?? cert) !== undefined && !isEncrypted(broker)) {
    throw new LotError("usage", `A certificate is given, but ${broker.url} does not use TLS.`, {
      hint: "Write mqtts:// or wss://, so that the login is not sent in clear.",
    });
  }
  return { ...broker, ca, cert, key };
}

/** The `.broker` file, if it is for `url`. The broker has been chosen by now, so a file that cannot be read is ignored. */
function brokerFileFor(url: string, { folders }: ResolveContext): BrokerFile | undefined {
  try {
    const file = loadBrokerFile(folders);
    return file?.address.url === url ? file : undefined;
  } catch (error) {
    if (error instanceof LotError) return undefined;
    throw error;
  }
}

export function isSameUrl(text: string, url: string): boolean {
  try {
    return parseBrokerUrl(text, "").url === url;
  } catch {
    return false;
  }
}

/** Treats an empty variable as unset, since CI systems pass an undefined variable as the empty string. */
function given(value: string | undefined): string | undefined {
  return value === "" ? undefined : value;
}
