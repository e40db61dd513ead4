// Casts, types and comparisons.
import { alertingIf, NEWER, publishing, siloModel, type Keyword } from "./entry.js";

export const OPERATOR_TERMS: readonly Keyword[] = [
  {
    term: "AS",
    summary: "Casts the one value before it. A cast does not fail: text that is no number gives 0.",
    example: alertingIf("{celsius} > 250"),
    notes: ["A read that is cast in place and divided by a whole number loses its fraction. Write `/ 10.0`."],
  },
  { term: "STRING", summary: "Text. `+` joins when either side is one.", example: publishing("PAYLOAD AS STRING") },
  {
    term: "INT",
    summary: "A whole number of 32 bits. A cast cuts the fraction off, and gives 0 outside that range.",
    example: publishing("PAYLOAD AS INT"),
    notes: ["Two of them divide to an `INT`."],
  },
  {
    term: "DOUBLE",
    synonyms: ["FLOAT"],
    summary: "A number with a fraction, written with a point.",
    example: publishing("PAYLOAD AS DOUBLE"),
  },
  {
    term: "SINGLE",
    summary: "As the type of a model's field, another word for `DOUBLE`.",
    example: siloModel("COLLAPSED ", 'ADD SINGLE "percent" WITH (level_tonnes / 4.2)'),
  },
  {
    term: "BOOL",
    summary: "True or false. A cast gives true for `true`, `1`, `yes`, `on` and any number but 0.",
    example: publishing("PAYLOAD AS BOOL"),
  },
  {
    term: "BYTES",
    summary: "`PAYLOAD AS BYTES` passes a message on untouched, where `PAYLOAD` reads it as UTF-8.",
    example: publishing("PAYLOAD AS BYTES"),
    notes: ["Nothing may follow it, and an empty payload is not published."],
  },
  {
    term: "AND",
    summary: "Holds if both conditions do. It binds tighter than `OR`.",
    example: alertingIf("{celsius} > 250 AND {celsius} < 900"),
  },
  { term: "OR", summary: "Holds if either condition does.", example: alertingIf("{celsius} < 180 OR {celsius} > 250") },
  {
    term: "NOT",
    summary: "Negates the comparison that follows it: `NOT EQUALS`, `NOT CONTAINS`, `NOT MATCHES REGEX`.",
    example: alertingIf("{celsius} NOT EQUALS 230"),
    notes: ["Broker 2.22 refuses it before a whole condition: write `== FALSE`. The release after it takes that."],
  },
  {
    term: "EQUALS",
    synonyms: ["EQUAL", "IS"],
    summary: "The same as `==`. Numbers are compared by value, and text exactly.",
    example: alertingIf("{celsius} EQUALS 0"),
  },
  {
    term: "IS INT",
    summary: "Whether a value can be cast to a type. It works for each type, and with `IS NOT`.",
    example: publishing("PAYLOAD IS INT"),
    notes: [NEWER],
  },
  {
    term: "GREATER THAN",
    synonyms: ["ABOVE"],
    summary: "The same as `>`.",
    example: alertingIf("{celsius} GREATER THAN 250"),
  },
  {
    term: "LESS THAN",
    synonyms: ["BELOW"],
    summary: "The same as `<`.",
    example: alertingIf("{celsius} LESS THAN 180"),
  },
  { term: "CONTAINS", summary: "Whether a text holds another.", example: publishing('PAYLOAD CONTAINS "REJECT"') },
  {
    term: "MATCHES REGEX",
    summary: "Whether a .NET regular expression is found anywhere in a text. Anchor it with `^` and `$`.",
    example: publishing('PAYLOAD MATCHES REGEX "^[0-9]{13}$"'),
    notes: ["Without `REGEX`, `MATCHES` tests for equality."],
  },
];
