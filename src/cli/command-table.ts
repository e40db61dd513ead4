// Every command, for `lot --help`. A command's own code loads only when it is named, so that `lot lint` starts fast.
import { OTHER, type CommandEntry } from "./define-command.js";

const WRITE = "Write and check:";
const RUN = "Run on this machine:";
const DEPLOY = "Work with brokers:";
const PLC = "Work with PLCs:";

export const COMMANDS: readonly CommandEntry[] = [
  {
    group: WRITE,
    name: "init",
    summary: "set up a project, with hooks and CI",
    load: () => import("./commands/init.js"),
  },
  { group: WRITE, name: "lint", summary: "find mistakes", load: () => import("./commands/lint.js") },
  {
    group: WRITE,
    name: "rules",
    summary: "list the lint rules, or explain one",
    load: () => import("./commands/rules.js"),
  },
  {
    group: WRITE,
    name: "explain",
    summary: "look up a keyword, route type or setting of LoT",
    load: () => import("./commands/explain.js"),
  },
  {
    group: WRITE,
    name: "fmt",
    summary: "lay files out in the one standard way",
    load: () => import("./commands/fmt.js"),
  },
  {
    group: WRITE,
    name: "rename",
    summary: "rename a definition, field or topic wherever it is used",
    load: () => import("./commands/rename.js"),
  },
  {
    group: WRITE,
    name: "convert",
    summary: "turn notebooks into .lot or Markdown, and back",
    load: () => import("./commands/convert.js"),
  },
  {
    group: WRITE,
    name: "graph",
    summary: "show who publishes and who reads each topic",
    load: () => import("./commands/graph.js"),
  },
  {
    group: WRITE,
    name: "compile",
    summary: "write the ordered bundle that a deploy sends",
    load: () => import("./commands/compile.js"),
  },
  {
    group: RUN,
    name: "run",
    summary: "show what one message sets off, with no broker",
    load: () => import("./commands/run.js"),
  },
  {
    group: RUN,
    name: "test",
    summary: "run scenarios against the project, with no broker",
    load: () => import("./commands/test.js"),
  },
  {
    group: RUN,
    name: "replay",
    summary: "run recorded traffic through the project, and show what differs",
    load: () => import("./commands/replay.js"),
  },
  {
    group: RUN,
    name: "sandbox",
    summary: "start a local broker that runs the project",
    load: () => import("./commands/sandbox.js"),
  },
  { group: DEPLOY, name: "plan", summary: "show what a deploy would change", load: () => import("./commands/plan.js") },
  {
    group: DEPLOY,
    name: "deploy",
    summary: "plan, ask, apply and read back",
    load: () => import("./commands/deploy.js"),
  },
  {
    group: DEPLOY,
    name: "status",
    summary: "show what a broker runs, and how it fares",
    load: () => import("./commands/status.js"),
  },
  { group: DEPLOY, name: "watch", summary: "print messages as they arrive", load: () => import("./commands/watch.js") },
  {
    group: DEPLOY,
    name: "publish",
    summary: "send one message, after a yes",
    load: () => import("./commands/publish.js"),
  },
  {
    group: DEPLOY,
    name: "record",
    summary: "save a broker's traffic, for a replay",
    load: () => import("./commands/record.js"),
  },
  {
    group: DEPLOY,
    name: "history",
    summary: "list past deploys, or show one",
    load: () => import("./commands/history.js"),
  },
  { group: DEPLOY, name: "rollback", summary: "undo a deploy", load: () => import("./commands/rollback.js") },
  {
    group: DEPLOY,
    name: "pull",
    summary: "write a broker's definitions to files",
    load: () => import("./commands/pull.js"),
  },
  {
    group: DEPLOY,
    name: "remove",
    summary: "remove one definition from a broker",
    load: () => import("./commands/remove.js"),
  },
  {
    group: DEPLOY,
    name: "secret",
    summary: "list, set and remove a broker's secrets",
    examples: [["lot secret list --target depot", "see which secrets a broker has"]],
    subcommands: [
      {
        name: "list",
        summary: "list the names of a broker's secrets",
        load: () => import("./commands/secret/list.js"),
      },
      {
        name: "set",
        summary: "set a secret, from a prompt or standard input",
        load: () => import("./commands/secret/set.js"),
      },
      { name: "remove", summary: "remove a secret", load: () => import("./commands/secret/remove.js") },
    ],
  },
  {
    group: PLC,
    name: "opcua",
    summary: "probe, browse, map and simulate OPC UA servers",
    examples: [
      ["lot opcua probe opc.tcp://127.0.0.1:4840", "see what a server offers"],
      ["lot opcua browse opc.tcp://127.0.0.1:4840 --depth 2", "look at its nodes"],
      ["lot opcua map opc.tcp://127.0.0.1:4840 Plant/Line1 -o line1.lot", "write a route for the tags of one line"],
    ],
    subcommands: [
      {
        name: "probe",
        summary: "show a server's endpoints, logins, certificate and limits",
        load: () => import("./commands/opcua/probe.js"),
      },
      {
        name: "browse",
        summary: "list a server's nodes, with values and types",
        load: () => import("./commands/opcua/browse.js"),
      },
      { name: "read", summary: "read values", load: () => import("./commands/opcua/read.js") },
      { name: "watch", summary: "print values as they change", load: () => import("./commands/opcua/watch.js") },
      { name: "write", summary: "write a value, after a yes", load: () => import("./commands/opcua/write.js") },
      { name: "call", summary: "call a method, after a yes", load: () => import("./commands/opcua/call.js") },
      { name: "map", summary: "write a LoT route for a server's tags", load: () => import("./commands/opcua/map.js") },
      {
        name: "check",
        summary: "check the project's routes against the live server or its export",
        load: () => import("./commands/opcua/check.js"),
      },
      {
        name: "export",
        summary: "save a server's nodes as a NodeSet2 file",
        load: () => import("./commands/opcua/export.js"),
      },
      {
        name: "file",
        summary: "transfer files",
        examples: [["lot opcua file ls opc.tcp://127.0.0.1:4840 FileSystem", "list a server's files"]],
        subcommands: [
          { name: "ls", summary: "list a folder on the server", load: () => import("./commands/opcua/file/ls.js") },
          {
            name: "stat",
            summary: "show a file's size and access",
            load: () => import("./commands/opcua/file/stat.js"),
          },
          { name: "get", summary: "download a file", load: () => import("./commands/opcua/file/get.js") },
          { name: "put", summary: "upload a file, after a yes", load: () => import("./commands/opcua/file/put.js") },
        ],
      },
      {
        name: "model",
        summary: "compile a YAML model to NodeSet2 XML",
        load: () => import("./commands/opcua/model.js"),
      },
      {
        name: "serve",
        summary: "simulate a server from a model, a nodeset or a route",
        load: () => import("./commands/opcua/serve.js"),
      },
    ],
  },
  {
    group: OTHER,
    name: "hook",
    summary: "give a coding assistant the findings on its edit",
    load: () => import("./commands/hook.js"),
  },
  {
    group: OTHER,
    name: "lsp",
    summary: "serve an editor, as a language server",
    load: () => import("./commands/lsp.js"),
  },
  {
    group: OTHER,
    name: "completion",
    summary: "print a script that makes Tab complete commands and flags",
    load: () => import("./commands/completion.js"),
  },
  {
    isHidden: true,
    name: "complete",
    summary: "answer the script of `lot completion`",
    load: async () => ({ default: (await import("./commands/complete.js")).completeCommand(COMMANDS) }),
  },
];
