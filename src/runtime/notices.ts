// Warnings that a result rests on a guess about the broker, or that a broker is known to differ. Each is shown once, with its line.

export const NOTICES = {
  "int-cast-overflow": "`AS INT` gave 0, since an INT has 32 bits. Leave the cast out, or use `AS DOUBLE`.",
  "wide-int": "This INT needs more than 32 bits. It keeps its digits here; what a broker does is not known.",
  "text-as-zero": "Text that is not a number counted as 0. Brokers from 2.22.21 make that an error.",
  "integer-division": "Two INTs were divided, and the fraction was cut off. Write one of them as a DOUBLE to keep it.",
  "cast-read-division":
    "A cast read divided by a whole number lost its fraction, as on broker 2.14. Write the divisor as `10.0`.",
  "opaque-cast": "`AS TIMESTAMP`, `AS OBJECT` and `AS ARRAY` leave this text as it is here.",
  "filter-matches": "`FILTER` published its first match, or empty text. A 1.x broker may send one message a match.",
  "broker-refuses": "This runs here, but a broker is known to fail on it. `lot lint` says why.",
  "model-field-topics":
    "`PUBLISH MODEL` of a model that is not `COLLAPSED` also published each field. That is a guess.",
  "model-protobuf": "The model went out as JSON: the broker's protobuf schema is not known.",
  "model-null": "A field with no value went out as `null`. That is a guess.",
  "model-array": "The fields under an `ARRAY` became its items. That is a guess.",
  "absent-model": "`PAYLOAD IS` names a model that is not here, so no payload fits. The broker may hold that model.",
  "tag-json": "The JSON of `PUBLISH_MODE JSON` has a shape of our own: the broker's is not documented.",
  "missing-placeholder": "A placeholder had no value. A JSON member became `null`, and any other stayed as it is.",
  "unanswered-event": "No route is connected and no stub answers this event, so its destination got nothing.",
  "action-row": "Which row `STORE IN` sends from an action is not documented, so only its route and table are known.",
  "unknown-tag": "Broker 2.22 has no such permission tag, so nobody has it, here too. Use `USER IN GROUP`.",
  "refused-priority": "This rule counts here, but brokers since 2.14.2 refuse a priority below 100 or above 1000000.",
  "dropped-row": "This type of route stores nothing, so the row was dropped.",
  "denied-write": "An access rule dropped this message: routes and `PUBLISH MODEL` count as the user with no name.",
  "wide-subscription":
    "A wildcard subscription is wider than this rule's topic. Whether a broker asks the rule is not known.",
  "error-message": "`ERROR.MESSAGE` is in lot's words here. A broker has its own.",
  "rest-failure": "The failure has the keys `success` and `statusCode`. A broker adds others, which are not known.",
  "raw-sql": "The value went into the query with no escaping, as on brokers before 2.22.",
  "write-past-limit": "A value outside `MIN_VALUE` to `MAX_VALUE` was written. Brokers from 2.22.21 refuse it.",

  // A fault of one broker version: first the note where it is applied, then the one where that version is not named.
  "drop-field-named-unit": "The field `unit` was left out of the JSON, as on broker 2.14.",
  "take-only-text-for-python": "Python got its arguments as `str`, as on broker 2.22.0.",
  "python-result": "Python returned something other than a `str`, which ends the run on broker 2.22.0.",
  "ignore-divisor-brackets": "`a / (b * c)` was worked out as `a / b * c`, as on broker 2.22.0. Use two steps.",
  "bracketed-divisor": "The brackets in `a / (b * c)` count here, but broker 2.22 ignores them. Use two steps.",
  "ignore-model-retain": "The model's `RETAIN` was ignored, as on broker 2.22.0.",
  "model-retain": "The model's `RETAIN` counts here, but broker 2.22.0 did not retain.",
  "drop-unassigned-timestamps":
    "A `TIMESTAMP` field that was not assigned was left out of the JSON, as on broker 2.22.0.",
  "model-timestamp": "A `TIMESTAMP` field that was left out got the time. Broker 2.22.0 left it out of the JSON.",

  disabled: "It has the line `DISABLE true`, so it never runs.",
} as const;

export type NoticeId = keyof typeof NOTICES;
