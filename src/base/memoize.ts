/** `compute`, run once for each object; the result lives as long as that object does. */
export function memoize<Key extends object, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const results = new WeakMap<Key, Value>();
  return (key) => {
    const known = results.get(key);
    if (known !== undefined || results.has(key)) return known as Value;
    const value = compute(key);
    results.set(key, value);
    return value;
  };
}

let generation = 0;

/**
 * As `memoize`, but only until `forgetBriefResults()`. It is for the tables that many rules ask of one definition:
 * kept for a whole project, they cost the garbage collector more than they cost to make.
 */
export function memoizeBriefly<Key extends object, Value extends object>(
  compute: (key: Key) => Value,
): (key: Key) => Value {
  let results = new WeakMap<Key, Value>();
  let since = generation;
  let lastKey: Key | undefined;
  let lastValue: Value | undefined;
  return (key) => {
    if (key === lastKey && lastValue) return lastValue;
    if (since !== generation) {
      results = new WeakMap();
      since = generation;
    }
    let value = results.get(key);
    if (!value) results.set(key, (value = compute(key)));
    lastKey = key;
    return (lastValue = value);
  };
}

export function forgetBriefResults(): void {
  generation++;
}
