// The parser's worst case: no two statements have the same shape, so Ohm matches every one.
// `*` and `/` share a match, as do a variable and a number, so the choices differ in more than that.
const OPERATORS = ["+", "-", "*"];
const OPERANDS = ["{level}", "-2.5", "{level} AS DOUBLE"];
const CHOICES = OPERATORS.length * OPERANDS.length;
const STATEMENTS_AN_ACTION = 8;

/** Files by path, with about `lineCount` lines. */
export function generateShapeless(lineCount) {
  const actions = [];
  for (let first = 0; actions.length * (STATEMENTS_AN_ACTION + 3) < lineCount; first += STATEMENTS_AN_ACTION) {
    const statements = Array.from(
      { length: STATEMENTS_AN_ACTION },
      (_, index) => `    KEEP TOPIC "state/tank${first}/sum${index}" WITH ${sumNumbered(first + index)}`,
    );
    const header = [`DEFINE ACTION TrackTank${first}`, `ON TOPIC "sensors/tank${first}" DO`];
    actions.push([...header, '    SET "level" WITH PAYLOAD AS DOUBLE', ...statements].join("\n"));
  }
  return { "lot.config.json": "{}\n", "tanks.lot": `${actions.join("\n\n")}\n` };
}

/** Each digit of the number picks one operator and one operand. */
function sumNumbered(number) {
  const digits = [...number.toString(CHOICES).padStart(5, "0")].map(Number);
  const stepOf = (digit) => `${OPERATORS[Math.floor(digit / OPERANDS.length)]} ${OPERANDS[digit % OPERANDS.length]}`;
  return ["{level}", ...digits.map(stepOf)].join(" ");
}
