// The header and the fields of a model.
import { lot } from "../../base/dedent.js";
import { definitions, NEWER, siloModel, type Keyword } from "./entry.js";
import { DATABASE } from "./shared-examples.js";

const withLines = (...lines: string[]): string => siloModel("COLLAPSED ", ...lines);

const GRAIN = withLines('ADD STRING "grain" WITH TOPIC "config/silo/grain"');
const SAMPLE = 'DEFINE MODEL Sample COLLAPSED\n    ADD DOUBLE "moisture"';
const STORED = definitions(DATABASE, withLines('STORE IN "Archive" WITH TABLE "levels" WHEN {level_tonnes} > 0'));

const FORMATS = {
  JSON: "JSON, which is the default",
  PROTOBUF: "protobuf, in the place of JSON",
  BOTH: "JSON, and as protobuf on `…/protobuf` too",
};

export const MODEL_TERMS: readonly Keyword[] = [
  {
    term: "ADD",
    summary: "Adds a field to a model, or a block to a route. A field's name is quoted, and its type comes first.",
    example: GRAIN,
    notes: ["In a field's value, a bare name is another field. There is no `ADD JSON` and no `ADD TIMESTAMP`."],
  },
  {
    term: "WITH TOPIC",
    summary: "In a model's header, where it publishes. On a field, the topic whose last value it takes.",
    example: GRAIN,
    notes: ["After broker 2.22, a model publishes nothing until each such field has a value or a default."],
  },
  {
    term: "AS TRIGGER",
    summary: "Makes the model publish at each message on this field's topic.",
    example: GRAIN,
    notes: ["A model with no such field never publishes by itself."],
  },
  {
    term: "COLLAPSED",
    summary: "The model goes out as one JSON message. Without it, each field also gets a topic of its own.",
    example: GRAIN,
    notes: ["There is no `WITH` before it."],
  },
  {
    term: "KEEP",
    summary: "In a model's header: its fields are stored for `GET TOPIC`, and not sent.",
    example: siloModel("KEEP "),
  },
  {
    term: "FROM",
    summary: "The model inherits the fields of another, triggers included, but not its topic.",
    example: definitions(SAMPLE, siloModel("FROM Sample COLLAPSED ")),
  },
  ...Object.entries(FORMATS).map(([format, meaning]) => ({
    term: `FORMAT ${format}`,
    summary: `The model goes out as ${meaning}.`,
    example: siloModel(`COLLAPSED WITH FORMAT ${format} `),
  })),
  {
    term: "PROTO_TAG",
    summary: "The number of a field in protobuf.",
    example: siloModel("COLLAPSED WITH FORMAT PROTOBUF ", 'ADD STRING "grain" WITH "wheat" PROTO_TAG 2'),
    notes: ["No source confirms it for broker 2.22."],
  },
  {
    term: "OBJECT",
    synonyms: ["MAP", "DICTIONARY"],
    summary: "A field that holds a JSON object: the fields under it, or the JSON text that it is given.",
    example: withLines('ADD OBJECT "site"', '    ADD STRING "name" WITH "north"'),
  },
  {
    term: "ARRAY",
    synonyms: ["LIST"],
    summary: "A field that holds a JSON array. A model's name after it is the type of its items.",
    example: withLines('ADD ARRAY "probes" WITH TOPIC "sensors/silo/probes"'),
  },
  {
    term: "COLLECTION",
    summary: "Fills an array from the JSON objects on `topic/0`, `topic/1` and so on, up to the first gap.",
    example: definitions(SAMPLE, withLines('ADD ARRAY Sample "samples" WITH COLLECTION TO TOPIC "sensors/samples"')),
  },
  {
    term: "VALUE",
    summary: "May stand before a field's literal value, and changes nothing. Leave it out.",
    example: withLines('ADD STRING "grain" WITH VALUE "wheat"'),
  },
  {
    term: "WITH DEFAULT",
    summary: "The value of a field whose topic has none yet, or that `PUBLISH MODEL` leaves out.",
    example: `${GRAIN} WITH DEFAULT "wheat"`,
    notes: [NEWER],
  },
  {
    term: "CONSTRAINT",
    summary: "Limits a field: `MIN`, `MAX`, `BETWEEN`, `IN`, `MATCHES` or `LENGTH BETWEEN`. A breach is an error.",
    example: `${withLines()} WITH CONSTRAINT BETWEEN 0 AND 420`,
    notes: ["One constraint makes the whole model strict: each type must fit, and each field needs a value.", NEWER],
  },
  { term: "STORE IN", summary: "Sends each message of the model to a database route, as a row.", example: STORED },
  { term: "TABLE", summary: "The table that `STORE IN` writes to.", example: STORED },
  { term: "WHEN", summary: "`STORE IN` writes a row only if this condition on the fields holds.", example: STORED },
  {
    term: "FETCH FROM",
    summary: "Broker 2.22 takes this line and does nothing, and later ones refuse it. Use `GET MODEL` in an action.",
    example: definitions(
      DATABASE,
      lot`
        DEFINE MODEL Recipe COLLAPSED
            ADD STRING "code"
            FETCH FROM "Archive" WITH TABLE "recipes"`,
    ),
  },
];
