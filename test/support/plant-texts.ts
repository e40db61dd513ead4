// The least LoT that shows an edge of a rule for routes, access rules or whole projects.

function indented(lines: string[]): string[] {
  return lines.flatMap((line) => line.split("\n")).map((line) => `    ${line}`);
}

export function route(type: string, ...blocks: string[]): string {
  return namedRoute("Plant", type, ...blocks);
}

export function namedRoute(name: string, type: string, ...blocks: string[]): string {
  return [`DEFINE ROUTE ${name} WITH TYPE ${type}`, ...indented(blocks)].join("\n");
}

/** Each line gets its `WITH`, unless it has one or is a block. */
export function block(header: string, ...lines: string[]): string {
  return [
    `ADD ${header}`,
    ...indented(lines.map((line) => (/^«?(?:ADD|WITH) /.test(line) ? line : `WITH ${line}`))),
  ].join("\n");
}

export function action(name: string, trigger: string, ...lines: string[]): string {
  return [`DEFINE ACTION ${name}`, `ON ${trigger} DO`, ...indented(lines)].join("\n");
}

export function callable(name: string, ...lines: string[]): string {
  return [`DEFINE ACTION ${name}`, "INPUT x AS INT", "DO", ...indented(lines)].join("\n");
}

export function model(header: string, ...fields: string[]): string {
  return [`DEFINE MODEL ${header}`, ...indented(fields.map((field) => `ADD ${field}`))].join("\n");
}

export function accessRule(name: string, priority: number | string, scope: string, ...body: string[]): string {
  return [`DEFINE RULE ${name} WITH PRIORITY ${priority} FOR ${scope}`, ...indented(body)].join("\n");
}

export function allowIf(condition: string): string {
  return `IF ${condition} THEN\n    ALLOW\nELSE\n    DENY`;
}

export function together(...definitions: string[]): string {
  return definitions.join("\n\n");
}

export function onBroker(brokerVersion: string, text: string) {
  return { text, settings: { brokerVersion } };
}
