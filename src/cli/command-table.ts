// Every command, for `lot --help`. A command's own code loads only when it is named, so that `lot lint` starts fast.

export interface CommandEntry {
  readonly name: string;
  readonly summary: string;
  /** The heading under which the help lists it. */
  readonly group?: string;
  readonly subcommands?: readonly CommandEntry[];
}

const WRITE = "Write and check:";
const RUN = "Run on this machine:";
const DEPLOY = "Work with brokers:";
const PLC = "Work with PLCs:";

export const COMMANDS: readonly CommandEntry[] = [
  { group: WRITE, name: "init", summary: "set up a project, with hooks and CI" },
  { group: WRITE, name: "lint", summary: "find mistakes" },
  { group: WRITE, name: "rules", summary: "list the lint rules, or explain one" },
  { group: WRITE, name: "fmt", summary: "lay files out in the one standard way" },
  { group: WRITE, name: "convert", summary: "turn notebooks into .lot or Markdown, and back" },
  { group: WRITE, name: "graph", summary: "show who publishes and who reads each topic" },
  { group: WRITE, name: "compile", summary: "write the ordered bundle that a deploy sends" },
  { group: RUN, name: "test", summary: "run scenarios against the project, with no broker" },
  { group: RUN, name: "sandbox", summary: "start a local broker that runs the project" },
  { group: DEPLOY, name: "plan", summary: "show what a deploy would change" },
  { group: DEPLOY, name: "deploy", summary: "plan, ask, apply and read back" },
  { group: DEPLOY, name: "status", summary: "show what a broker runs, and how it fares" },
  { group: DEPLOY, name: "watch", summary: "print messages as they arrive" },
  { group: DEPLOY, name: "history", summary: "list past deploys, or show one" },
  { group: DEPLOY, name: "rollback", summary: "undo a deploy" },
  { group: DEPLOY, name: "pull", summary: "write a broker's definitions to files" },
  { group: DEPLOY, name: "remove", summary: "remove one definition from a broker" },
  {
    group: DEPLOY,
    name: "secret",
    summary: "list, set and remove a broker's secrets",
    subcommands: [
      { name: "list", summary: "list the names of a broker's secrets" },
      { name: "set", summary: "set a secret, from a prompt or standard input" },
      { name: "remove", summary: "remove a secret" },
    ],
  },
  {
    group: PLC,
    name: "opcua",
    summary: "probe, browse, map and simulate OPC UA servers",
    subcommands: [
      { name: "probe", summary: "show a server's endpoints, logins, certificate and limits" },
      { name: "browse", summary: "list a server's nodes, with values and types" },
      { name: "read", summary: "read values" },
      { name: "watch", summary: "print values as they change" },
      { name: "write", summary: "write a value, after a yes" },
      { name: "call", summary: "call a method, after a yes" },
      { name: "map", summary: "write a LoT route for a server's tags" },
      { name: "check", summary: "check the project's routes against the live server" },
      {
        name: "file",
        summary: "transfer files",
        subcommands: [
          { name: "ls", summary: "list a folder on the server" },
          { name: "stat", summary: "show a file's size and access" },
          { name: "get", summary: "download a file" },
          { name: "put", summary: "upload a file, after a yes" },
        ],
      },
      { name: "model", summary: "compile a YAML model to NodeSet2 XML" },
      { name: "serve", summary: "simulate a server from a model, a nodeset or a route" },
    ],
  },
];
