/** Choices that depend on nothing but `seed`. */
export function seeded(seed) {
  let state = seed;
  const next = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  const whole = (least, most) => least + Math.floor(next() * (most - least + 1));
  return {
    whole,
    chance: (odds) => next() < odds,
    pick: (items) => items[whole(0, items.length - 1)],
    some(items, least, most) {
      const left = [...items];
      return Array.from({ length: whole(least, most) }, () => left.splice(whole(0, left.length - 1), 1)[0]);
    },
  };
}

/** Arithmetic on `variables`. The parser works once for each shape of line, so shapes must vary as they do in life. */
export function expression(random, variables, depth) {
  const number = () => `${random.whole(1, 500)}.${random.whole(0, 9)}`;
  const operand = () => {
    if (depth > 1 && random.chance(0.3)) return `(${expression(random, variables, depth - 1)})`;
    return random.chance(0.5) ? `{${random.pick(variables)}}` : number();
  };
  const steps = Array.from({ length: random.whole(1, 3) }, () => {
    const operator = random.pick(["+", "-", "*", "/"]);
    return ` ${operator} ${operator === "/" ? number() : operand()}`;
  });
  return `{${random.pick(variables)}}${steps.join("")}`;
}
