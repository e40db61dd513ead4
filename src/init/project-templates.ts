// What `lot init` writes for the project itself.

export const CONFIG = `{
  "exclude": [],
  "rules": {},
  "targets": {}
}
`;

export const EXAMPLE = `-- Raises an alert when an oven is hotter than the limit in config/max_temperature.
DEFINE ACTION CheckOvenTemperature
ON TOPIC "sensors/+/temperature" DO
    SET "oven" WITH TOPIC POSITION 2
    SET "celsius" WITH PAYLOAD AS DOUBLE
    SET "limit" WITH (GET TOPIC "config/max_temperature" AS DOUBLE)

    IF {celsius} > {limit} THEN
        PUBLISH TOPIC "alerts/" + {oven} + "/temperature" WITH "high"
`;

export const EXAMPLE_TEST = `# \`lot test\` runs these against the project, with no broker.
tests:
  - name: a hot oven raises an alert
    given: { config/max_temperature: 80 }
    steps:
      - publish: { topic: sensors/oven1/temperature, payload: 95 }
      - expect: { topic: alerts/oven1/temperature, payload: high }

  - name: an oven at the limit raises none
    given: { config/max_temperature: 80 }
    steps:
      - publish: { topic: sensors/oven1/temperature, payload: 80 }
      - expectNone: { topic: "alerts/#" }
`;

// Lint reports every topic outside this list, so a project that already has topics must not get it.
const TOPIC_HIERARCHY = `
## Topic Hierarchy

\`lot lint\` reports a topic that is written outside these prefixes. Add yours.

- \`sensors/\` readings, as the devices send them
- \`opcua/\` the tags of PLCs, where \`lot opcua map\` puts them
- \`processed/\` what is worked out from readings
- \`alerts/\` what needs a person
- \`commands/\` requests to a machine
- \`config/\` limits and setpoints
- \`system/\` the health of the plant's software
- \`state/\` internal memory, written with KEEP
- \`cache/\` internal copies, written with KEEP
`;

export function renderAgentsFile({ listsTopics }: { readonly listsTopics: boolean }): string {
  return `# Notes for coding assistants

This project programs a Coreflux MQTT broker in LoT. Once deployed, its code can move machines.

## After every change

1. Run \`lot fmt\`.
2. Run \`lot lint\`, and repair what it reports. \`lot explain <rule>\` explains a finding.
3. Run \`lot test\`. Give each new action a scenario in a \`*.test.yml\` file.

Before you rename a topic, \`lot graph --topic <topic>\` shows what depends on it.

## Writing LoT

- Keywords are upper case, and a block is four spaces deeper than the line that opens it.
- Definitions have PascalCase names. Variables, fields and topic levels are snake_case.
- A payload is text until it is cast: write \`PAYLOAD AS DOUBLE\` before you calculate or compare.
- Strings have no placeholders. Build a topic with \`+\`.
- \`KEEP TOPIC\` stores a value for our own actions, and \`PUBLISH TOPIC\` sends one to subscribers.
- Take a password from \`GET SECRET "NAME"\`, so that none is ever in a file.
- Do not guess syntax. \`lot explain <term>\` gives the form and an example of any keyword, route type or setting, as in \`lot explain "KEEP TOPIC"\`.
${listsTopics ? TOPIC_HIERARCHY : ""}
## Leave to a person

- Running \`lot deploy\`, \`lot rollback\`, \`lot remove\`, \`lot publish\`, \`lot secret set\`, or any \`lot opcua\` command that writes. \`lot plan\` changes nothing.
- Calling a tool of the Coreflux plugin that changes a broker with no plan or history: \`lot_deploy\`, \`lotnb_deploy\`, \`lot_remove\`, \`project_upload\` or \`broker_command\`.
- Deciding on a new or changed route, access rule or Python script, and on deleting a definition.
- Silencing a finding, whether by a comment, the config or the baseline.
`;
}
