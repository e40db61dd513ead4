// What an expression can read or make.
import { action, definitions, NEWER, publishing, type Keyword } from "./entry.js";
import { allowingIf, DATABASE } from "./shared-examples.js";

const CLIENT_WORDS = [
  ["CLIENTID", "CONNECT", "The MQTT id of the client."],
  ["USER", "CONNECT", "The name with which the client logged in."],
  ["ENDPOINT", "CONNECT", "The address of the client, as `ip:port`."],
  ["CLEANSESSION", "CONNECT", "Whether the client asked for a clean session: the text `true` or `false`."],
  ["DISCONNECTREASON", "DISCONNECT", "Why the client left, such as `NotClean` or `Takeover`."],
  ["SUBSCRIBETOPIC", "SUBSCRIBE", "The filter to which the client subscribed."],
  ["SUBSCRIBEQOS", "SUBSCRIBE", "The quality of service of the subscription: 0, 1 or 2."],
] as const;

const AGGREGATES = { SUM: "sum", AVG: "mean", MIN: "least", MAX: "greatest", COUNT: "count" };

const CHAIN = publishing('REPLACE "-" WITH "" IN PAYLOAD AND THEN REPLACE "_" WITH "" IN RESULT');

export const VALUE_TERMS: readonly Keyword[] = [
  {
    term: "PAYLOAD",
    summary: "The text of the message that started the run. Cast it before you work with it as a number.",
    example: publishing("PAYLOAD"),
    notes: ["It exists only under `ON TOPIC` and `ON CHANGE`. A called action does not see it."],
  },
  {
    term: "TOPIC POSITION",
    summary: "One level of the topic that started the run. In `sensors/gate3/scan`, position 2 is `gate3`.",
    example: publishing("TOPIC POSITION 2"),
    notes: ["It counts all levels from 1, not the wildcards."],
  },
  {
    term: "GET TOPIC",
    summary: "The last value that was published or kept on a topic, or `EMPTY`.",
    example: publishing('GET TOPIC "config/+/name" AS STRING'),
    notes: [
      "A `+` followed by a string or a variable makes the topic longer. To add to the value, cast it first.",
      "A broker may miss a message that is not retained and came before the action's first read.",
    ],
  },
  {
    term: "GET JSON",
    summary: "A member of JSON text. The path has `.` for a member and `[n]` for an item, as in `racks[0].id`.",
    example: publishing('GET JSON "batch.id" IN PAYLOAD AS STRING'),
    notes: ['On broker 2.22 a missing key gives the text `null`, which is not `EMPTY`: test with `== "null"`.'],
  },
  { term: "IN", summary: "Comes before the text that `GET JSON` or `REPLACE` works on.", example: CHAIN },
  {
    term: "GET ENV",
    summary: "One of the broker's variables. It also works as the value of a route's setting.",
    example: publishing('GET ENV "SITE"'),
    notes: ["It needs broker 1.9.3."],
  },
  {
    term: "GET SECRET",
    summary: "One of the broker's secrets, which keeps a password out of the source. `lot secret set` stores one.",
    example: DATABASE,
    notes: ["It needs broker 1.9.3. Never publish it."],
  },
  ...["GET MODEL", "WHERE"].map((term) => ({
    term,
    summary:
      "`GET MODEL` reads one row from a database route, as JSON, or `{}`. After `WHERE`, a bare name is a column.",
    example: definitions(
      DATABASE,
      'DEFINE MODEL Recipe COLLAPSED\n    ADD STRING "code"',
      publishing('GET MODEL "Recipe" FROM "Archive" WHERE code == PAYLOAD'),
    ),
  })),
  {
    term: "GET PROTO",
    summary: "A field of a protobuf message. `USING MODEL` names the model that describes it.",
    example: publishing('GET PROTO "code" IN PAYLOAD AS STRING'),
    notes: ["`lot test` cannot run it.", NEWER],
  },
  {
    term: "TOPIC EXISTS",
    summary: "In an access rule: whether a topic holds a retained message.",
    example: allowingIf('TOPIC EXISTS "config/clients/" + CLIENTID'),
    notes: ["A value from `KEEP TOPIC` does not count. In an action, write `GET TOPIC … != EMPTY`."],
  },
  {
    term: "TIMESTAMP",
    summary: 'The time now, in UTC: `"ISO"`, `"UTC"`, `"UNIX"`, `"UNIX-MS"`, or a .NET pattern such as `"yyyy-MM-dd"`.',
    example: publishing('TIMESTAMP "ISO"'),
    notes: [
      '`"UTC"` has no `T` and no `Z`, so it is not ISO 8601. A name in small letters is read as a pattern.',
      '`"UNIX-MS"` does not fit an `INT`.',
    ],
  },
  {
    term: "RANDOM",
    summary: "A random `INT` or `DOUBLE`. An `INT` can be either bound, and a `DOUBLE` is never the upper one.",
    example: publishing("RANDOM INT BETWEEN 1 AND 6"),
  },
  {
    term: "BETWEEN",
    summary: "The bounds of `RANDOM`, or of a field's constraint.",
    example: publishing("RANDOM DOUBLE BETWEEN 18.0 AND 24.0"),
    notes: ["It is no comparison: write two, joined by `AND`."],
  },
  { term: "RANDOM UUID", summary: "A random version 4 UUID.", example: publishing("RANDOM UUID") },
  {
    term: "EMPTY",
    summary: "No value: what `GET TOPIC` gives for a topic that nothing has written.",
    example: publishing('GET TOPIC "config/+/name" == EMPTY'),
    notes: ["Broker 2.22.0 refuses to publish it as such."],
  },
  {
    term: "NULL",
    summary: "No value: a missing JSON key, or Python's `None`. Arithmetic on it is an error.",
    example: publishing("PAYLOAD.batch == NULL"),
    notes: [NEWER],
  },
  ...["TRUE", "FALSE"].map((term) => ({
    term,
    summary: "A `BOOL`, in any letter case. It is published as `True` or `False`, but in JSON in small letters.",
    example: publishing(term),
    notes: ['Broker 2.22 fails on a comparison with the text `"true"` or `"false"`.'],
  })),
  ...CLIENT_WORDS.map(([term, trigger, summary]) => ({
    term,
    summary,
    example: action("NoteClient", `ON ${trigger}`, `PUBLISH TOPIC "system/last_client" WITH ${term}`),
    notes: ["It has no braces, and a value only where a client is known: under its triggers, or in an access rule."],
  })),
  {
    term: "TRIM",
    summary: "Takes the white space off both ends of the text before it.",
    example: publishing("PAYLOAD TRIM"),
    notes: ["Broker 1.x had it before the text, which 2.x refuses."],
  },
  {
    term: "REPLACE",
    summary: "A text with each occurrence of one piece replaced by another.",
    example: publishing('REPLACE "," WITH "." IN PAYLOAD'),
  },
  ...["FILTER", "USING REGEX"].map((term) => ({
    term,
    summary: "`FILTER … USING REGEX` gives the part of a text that matches a .NET regular expression.",
    example: publishing('FILTER PAYLOAD USING REGEX "[0-9]+"'),
  })),
  {
    term: "AND THEN",
    summary: "Adds a step to a `FILTER` or `REPLACE`: `TRIM`, or another `FILTER` or `REPLACE`.",
    example: CHAIN,
  },
  { term: "RESULT", summary: "In a step after `AND THEN`, the text so far.", example: CHAIN },
  ...["SPLIT", "CSV"].map((term) => ({
    term,
    summary: "`SPLIT … USING CSV` is a form of broker 1.x, of which only the spelling is known.",
    example: publishing("SPLIT PAYLOAD USING CSV"),
    notes: ["`lot test` cannot run it. Use `FILTER`, Python, or after broker 2.22 the method `.SPLIT`."],
  })),
  {
    term: "LENGTH",
    summary: "After a dot: the number of items of an array, or of characters of a text.",
    example: publishing("PAYLOAD.LENGTH"),
    notes: [NEWER],
  },
  ...Object.entries(AGGREGATES).map(([word, result]) => ({
    term: `${word} OF TOPIC`,
    summary: `The ${result} of the numbers on all topics that match a filter.`,
    example: publishing(`${word} OF TOPIC "sensors/+/temperature"`),
    notes: ["More than 500 topics are an error, unless `LIMIT` allows them.", NEWER],
  })),
  {
    term: "LIMIT",
    summary: "How many topics `SUM OF TOPIC` and its like may match.",
    example: publishing('SUM OF TOPIC "sensors/+/temperature" LIMIT 2000'),
    notes: [NEWER],
  },
  ...Object.entries({
    MIN: "The least of its arguments.",
    MAX: "The greatest of its arguments.",
    ATAN2: "The angle of the point `(y, x)`, in radians.",
    ATAN2_DEG: "The angle of the point `(y, x)`, in degrees.",
  }).map(([term, summary]) => ({
    term,
    summary,
    example: publishing(`${term}(PAYLOAD AS DOUBLE, 100.0)`),
    notes: [NEWER],
  })),
];
