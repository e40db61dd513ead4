// The examples that several terms share.
import { lot } from "../../base/dedent.js";
import { action, definitions, onTemperature } from "./entry.js";

export const CALLABLE = definitions(
  lot`
    DEFINE ACTION ToFahrenheit
    INPUT celsius AS DOUBLE
    DO
        SET "fahrenheit" WITH {celsius} * 1.8 + 32.0
    RETURN
        OUTPUT fahrenheit`,
  onTemperature(
    "CALL ACTION ToFahrenheit WITH celsius = PAYLOAD AS DOUBLE RETURN fahrenheit",
    'PUBLISH TOPIC "processed/oven" WITH {fahrenheit}',
  ),
);

export const SENT_MODEL = definitions(
  lot`
    DEFINE MODEL OvenAlert COLLAPSED
        ADD STRING "oven_id"
        ADD DOUBLE "celsius"`,
  onTemperature(
    'PUBLISH MODEL OvenAlert TO "alerts/oven" WITH',
    "    oven_id = TOPIC POSITION 2",
    "    celsius = PAYLOAD AS DOUBLE",
  ),
);

export const DATABASE = lot`
  DEFINE ROUTE Archive WITH TYPE POSTGRESQL
      ADD SQL_CONFIG
          WITH SERVER GET ENV "DB_HOST"
          WITH DATABASE "plant"
          WITH USERNAME "broker"
          WITH PASSWORD GET SECRET "DB_PASSWORD"`;

export const DATABASE_EVENT = `${DATABASE}
    ADD EVENT CloseShift
        WITH SOURCE_TOPIC "commands/shift/close"
        WITH QUERY "INSERT INTO shifts (name) VALUES ('{payload.json.name}')"`;

export const PLC = lot`
  DEFINE ROUTE OvenPlc WITH TYPE MODBUS_TCP
      ADD MODBUS_CONFIG
          WITH IP GET ENV "OVEN_PLC_HOST"
      ADD MAPPING Readings
          WITH SOURCE_TOPIC "sensors/oven1"
          WITH EVERY 5 SECONDS
          ADD TAG "temperature"
              WITH ADDRESS "4"
              WITH ADDRESS_TYPE "HOLDING_REGISTER"
              WITH DATA_TYPE "INT16"`;

export const LLM = lot`
  DEFINE ROUTE SiteLlm WITH TYPE LLM
      ADD LLM_CONFIG
          WITH PROVIDER "ollama"
          WITH MODEL "llama3"`;

export const AGENT = definitions(
  LLM,
  lot`
    DEFINE AGENT OvenHelper
        USES LLM ROUTE SiteLlm
        WITH DEFAULT_USER "oven-agent"`,
);

export const THING = definitions(
  lot`
    DEFINE THING TEMPLATE Oven
        WITH PARAM max_celsius 250
        WITH ACTION WarnHot
        ON TOPIC "{{path}}/temperature" DO
            IF (PAYLOAD AS DOUBLE) > {{max_celsius}} THEN
                PUBLISH TOPIC "{{path}}/alert" WITH "hot"`,
  lot`
    DEFINE THING bakery
        WITH THING east OF Oven
            WITH PARAM max_celsius 230`,
);

export const THEME = lot`
  DEFINE THEME Plant
      SET PRIMARY WITH "#1166aa"`;

/** An access rule that lets a client command an oven if `condition` holds. */
export function allowingIf(condition: string): string {
  return lot`
    DEFINE RULE GuardOvenCommands WITH PRIORITY 200 FOR Publish TO TOPIC "commands/+/set"
        IF ${condition} THEN
            ALLOW
        ELSE
            DENY`;
}

/** An action that calls out of the broker, and publishes the answer. */
export function calling(target: string, args: string): string {
  return action(
    "AnswerQuestion",
    'ON TOPIC "commands/ask"',
    `CALL ${target}`,
    `    WITH (${args})`,
    "    RETURN AS {answer}",
    'PUBLISH TOPIC "processed/answer" WITH {answer}',
  );
}
