// The least definition of each kind. `n` makes versions that differ.
import type { InitialDefinition } from "../../../src/sandbox/protocol/options.js";

export function action(name: string, n = 1, ...lines: string[]): InitialDefinition {
  const body = [`PUBLISH TOPIC "line/${name.toLowerCase()}/out" WITH ${n}`, ...lines].map((line) => `\n    ${line}`);
  return {
    kind: "action",
    name,
    source: `DEFINE ACTION ${name}\nON TOPIC "line/${name.toLowerCase()}/in" DO${body.join("")}`,
  };
}

export function callable(name: string, n = 1, ...callees: string[]): InitialDefinition {
  const calls = callees.map((callee) => `\n    CALL ACTION ${callee}`).join("");
  return {
    kind: "action",
    name,
    source: `DEFINE ACTION ${name}\nDO\n    PUBLISH TOPIC "line/called" WITH ${n}${calls}`,
  };
}

export function publishing(modelName: string): string {
  return `PUBLISH MODEL ${modelName} TO "line/record" WITH\n        count_1 = 1`;
}

export function model(name: string, n = 1): InitialDefinition {
  const more = n > 1 ? `\n    ADD INT "count_${n}" WITH DEFAULT 0` : "";
  return { kind: "model", name, source: `DEFINE MODEL ${name} COLLAPSED\n    ADD INT "count_1"${more}` };
}

export function route(name: string, n = 1, password = 'GET SECRET "DB_PASSWORD"'): InitialDefinition {
  const settings = [
    'SERVER "127.0.0.1"',
    `PORT ${5430 + n}`,
    'DATABASE "plant"',
    'USERNAME "lot"',
    `PASSWORD ${password}`,
  ];
  const lines = settings.map((setting) => `\n        WITH ${setting}`).join("");
  return { kind: "route", name, source: `DEFINE ROUTE ${name} WITH TYPE POSTGRESQL\n    ADD SQL_CONFIG${lines}` };
}

export function rule(name: string, n = 1, scope = 'Publish TO TOPIC "line/+/set"', user = "root"): InitialDefinition {
  const decision = `\n    IF USER IS "${user}" THEN\n        ALLOW\n    ELSE\n        DENY`;
  return { kind: "rule", name, source: `DEFINE RULE ${name} WITH PRIORITY ${200 + n} FOR ${scope}${decision}` };
}

export function python(name: string, n = 1): InitialDefinition {
  return { kind: "python", name, source: `# Script Name: ${name}\ndef value():\n    return "${n}"` };
}

export const LLM: InitialDefinition = {
  kind: "route",
  name: "SiteLlm",
  source: 'DEFINE ROUTE SiteLlm WITH TYPE LLM\n    ADD LLM_CONFIG\n        WITH PROVIDER "ollama"',
};

export function agent(name: string, n = 1): InitialDefinition {
  return {
    kind: "agent",
    name,
    source: `DEFINE AGENT ${name}\n    USES LLM ROUTE SiteLlm\n    WITH DEFAULT_USER "agent-${n}"`,
  };
}

export function template(name: string, n = 1): InitialDefinition {
  return { kind: "thing", name, source: `DEFINE THING TEMPLATE ${name}\n    WITH PARAM full_at ${n}` };
}

export function thing(name: string, n = 1, of?: string): InitialDefinition {
  return { kind: "thing", name, source: `DEFINE THING ${name}${of ? ` OF ${of}` : ""}\n    WITH PARAM full_at ${n}` };
}

export function theme(name: string, n = 1): InitialDefinition {
  return { kind: "theme", name, source: `DEFINE THEME ${name}\n    SET PRIMARY WITH "#00000${n}"` };
}

export function panel(name: string, n = 1): InitialDefinition {
  return { kind: "panel", name, source: `DEFINE PANEL ${name}\n    WITH TITLE "Version ${n}"` };
}

export function visu(name: string, n = 1): InitialDefinition {
  return { kind: "visu", name, source: `DEFINE VISU ${name}\n    WITH TITLE "Version ${n}"` };
}
