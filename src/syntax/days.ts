/** The days that each word after `ON EVERY` stands for, with Sunday as 0. */
export const DAYS: ReadonlyMap<string, readonly number[]> = new Map([
  ...["SUNDAY", "MONDAY", "TUESDAY", "WEDNESDAY", "THURSDAY", "FRIDAY", "SATURDAY"].map(
    (day, index): [string, number[]] => [day, [index]],
  ),
  ["WEEKDAY", [1, 2, 3, 4, 5]],
  ["WEEKEND", [0, 6]],
  ["DAY", [0, 1, 2, 3, 4, 5, 6]],
]);
