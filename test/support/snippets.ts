// The least LoT around the lines that a case is about.

/** An action that a message on `sensors/+/raw` starts. */
export function action(...body: string[]): string {
  return actionOn('ON TOPIC "sensors/+/raw" DO', ...body);
}

/** `head` is all that stands between the `DEFINE` line and the body. */
export function actionOn(head: string, ...body: string[]): string {
  return definition(`DEFINE ACTION CheckOven\n${head}`, ...body);
}

export function definition(header: string, ...body: string[]): string {
  return [header, ...body.map((line) => `    ${line}`)].join("\n");
}

/** An action that publishes one value. */
export function publishing(value: string, ...before: string[]): string {
  return action(...before, `PUBLISH TOPIC "processed/oven" WITH ${value}`);
}

/** An action that tests one condition. */
export function testing(condition: string, ...before: string[]): string {
  return action(...before, `IF ${condition} THEN`, '    PUBLISH TOPIC "alerts/oven" WITH 1');
}

export function together(...definitions: string[]): string {
  return definitions.join("\n\n");
}

/** A case whose text is a Markdown cell. */
export function prose(text: string): { text: string; language: "markdown" } {
  return { text, language: "markdown" };
}
