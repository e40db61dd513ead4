import { describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { RULES } from "../../rules/index.js";
import { lot } from "../../src/base/dedent.js";
import { lintProject } from "../../src/lint/lint-project.js";
import { topicGraphOf } from "../../src/project/graph/topic-graph.js";
import { parseLot } from "../../src/syntax/parse.js";
import { CASES } from "../support/cases.js";
import { projectOfTexts } from "../support/project.js";

const findingsOf = (text: string) =>
  lintProject(projectOfTexts({ "a.lot": text })).map(({ line, rule, fix }) => `${line} ${rule}${fix ? " fix" : ""}`);

describe("a definition with a syntax error", () => {
  test("has its good lines linted, those under the bad one too, and gets no fix", () => {
    const text = lot`
      DEFINE ACTION CheckOven
      ON TOPIC "sensors/+/raw" DO
          SET "ovenId" WITH TOPIC POSITION 2
          SET "limit" WITH 1 +
          IF {ovenId} > {limit}
              PUBLISH TOPIC "alerts/oven" WITH {reading}
          SET "unusedValue" WITH 1`;
    expect(findingsOf(text)).toEqual([
      "4 syntax",
      "5 syntax",
      "6 variable-before-set",
      "7 unused-variable",
      "7 variable-name-case",
    ]);
  });

  test("has the good settings of a route linted, and lacks no setting that the bad line may hold", () => {
    const text = lot`
      DEFINE ROUTE KilnHistory WITH TYPE POSTGRESQL
          ADD SQL_CONFIG
              WITH SERVER = "db.example"
              WITH DATABASE "kiln"
              WITH USERNAME "logger"
              WITH PASSWORD "tin-roof-47"`;
    expect(findingsOf(text)).toEqual(["3 syntax", "6 hardcoded-credential"]);
  });

  test("may set any variable on a line that stops before the name", () => {
    const text = lot`
      DEFINE ACTION ReadScale
      ON TOPIC "scale/raw" DO
          CALL ACTION ConvertWeight WITH grams = 1 RETURN
          PUBLISH TOPIC "scale/weight" WITH {kilos}`;
    expect(findingsOf(text)).toEqual(["3 syntax"]);
  });

  test("has no setting of a panel read from a string that lacks its first quote", () => {
    const text = lot`
      DEFINE PANEL CellarBoard
          SET INLINE <svg>
      <text>WITH VISIBILITY none</text>
      </svg>"`;
    expect(findingsOf(text)).toEqual(["4 syntax"]);
  });

  const CALLEE = lot`
    DEFINE ACTION ReportWeight
    INPUT grams AS DOUBLE
    DO
        SET "kilos" WITH {grams} *
        PUBLISH TOPIC "scale/weight" WITH {kilos}

    DEFINE ACTION ReadScale
    ON TOPIC "scale/raw" DO
        CALL ACTION ReportWeight WITH gram = 1`;

  test("is still a callee, unless the error hides its inputs", () => {
    expect(findingsOf(CALLEE)).toEqual(["4 syntax", "9 argument-mismatch"]);
    expect(findingsOf(CALLEE.replace("AS DOUBLE", "DOUBLE"))).toEqual(["2 syntax", "4 syntax"]);
  });

  test("is still a publisher", () => {
    const { topics } = topicGraphOf(projectOfTexts({ "a.lot": CALLEE }));
    expect(topics.find(({ text }) => text === "scale/weight").writers[0].entry.name).toBe("ReportWeight");
  });
});

const TYPOS: ((line: string) => string)[] = [
  (line) => `${line} )`,
  (line) => line.replace(/\s+[^\s{]+$/, ""),
  (line) => line.replace(/"([^"]*)$/, "$1"),
  (line) => line.replace(/[A-Z]{2,}/, (word) => `${word}X`),
  (line) => line.replace(/ [A-Z]{2,}/, ""),
  (line) => `  ${line}`,
];

test("a syntax error on one line sets off no rule that was quiet", () => {
  const texts = [
    ...CASES.map(({ source }) => source),
    ...RULES.flatMap(({ examples }) => (examples.language ? [] : [examples.good, examples.bad])),
  ].filter((text) => parseLot(text).errors.length === 0 && !text.includes("DEFINE THING"));
  const rulesIn = (text: string) => findingsOf(text).map((each) => each.split(" ")[1]);
  const cascadeOf = (text: string, index: number, typo: (line: string) => string) => {
    const lines = text.split("\n");
    const broken = lines.with(index % lines.length, typo(lines[index % lines.length])).join("\n");
    const { definitions, errors } = parseLot(broken);
    // What has lost its name is really missing.
    if (errors.length === 0 || definitions.some(({ name }) => !name)) return [];
    const before = ["syntax", ...rulesIn(text)];
    return rulesIn(broken).flatMap((rule) => (before.includes(rule) ? [] : `- ${rule} in\n${broken}`));
  };
  fc.assert(
    fc.property(fc.constantFrom(...texts), fc.nat(), fc.constantFrom(...TYPOS), (text, index, typo) => {
      expect(cascadeOf(text, index, typo)).toEqual([]);
    }),
    { seed: 20261225, numRuns: 1500 },
  );
});

test.each([2, 8, 13])("a mistyped clause on line %i of a Thing is its only error or warning", (line) => {
  const lines = [
    "DEFINE THING TEMPLATE Door",
    "    WITH PARAM topic",
    "    WITH ACTION ReportOpen",
    '    ON TOPIC "{{topic}}/open" DO',
    '        PUBLISH TOPIC "{{path}}/seen" WITH 1',
    "",
    "DEFINE THING depot",
    "    WITH ACTION WriteLog",
    "    INPUT what AS STRING",
    "    DO",
    '        PUBLISH TOPIC "{{path}}/log" WITH {what}',
    "    WITH THING dock OF Door",
    '        WITH PARAM topic "dock"',
    "    WITH ACTION SayHello",
    "    ON START DO",
    '        CALL ACTION WriteLog WITH what = "up"',
  ];
  const text = lines.with(line - 1, lines[line - 1].replace("WITH", "WIHT")).join("\n");
  const found = lintProject(projectOfTexts({ "a.lot": text })).filter(({ severity }) => severity !== "info");
  expect(found.map((each) => [each.line, each.rule])).toEqual([[line, "invalid-thing"]]);
});
